// Compares a table's Boltzmann-Gibbs curve with that of brute force.
#pragma once

#include <gtest/gtest.h>

#include "support/brute_spectrum.hpp"
#include "support/curves.hpp"

namespace qdos::testing {

/// How far a value may be off: the sum of these.
struct Leeway {
  double errors;    ///< In units of its stated error.
  double rounding;  ///< Absolute for S and C; for U, a share of its height above the ground state.
  double of_t;      ///< For U alone, a share of T.
};

inline void expect_brute_curve(const thermo::Curve& curve, const BruteSpectrum& truth,
                               Leeway leeway) {
  for (const thermo::Point& point : curve.points) {
    const double t = std::exp(point.ln_t);
    const BruteSpectrum::Thermal right = truth.at(t);
    const thermo::Quantities& errors = point.errors.value();
    ASSERT_NEAR(energy(point), right.energy,
                leeway.errors * errors.energy.to_double() +
                    1e-15 * std::abs(truth.ground_energy()) +
                    leeway.rounding * (right.energy - truth.ground_energy()) + leeway.of_t * t)
        << "T = " << t;
    ASSERT_NEAR(point.values.entropy.to_double(), right.entropy,
                std::min(0.2, leeway.errors * errors.entropy.to_double() + leeway.rounding))
        << "T = " << t;
    ASSERT_NEAR(point.values.heat_capacity.value().to_double(), right.heat_capacity,
                leeway.errors * errors.heat_capacity.value().to_double() + leeway.rounding)
        << "T = " << t;
  }
}

}  // namespace qdos::testing
