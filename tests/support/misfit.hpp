// Sampled tables against exact ones.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "support/solve.hpp"

namespace qdos::testing {

/// Root mean squares of misfit / stated error.
struct Pulls {
  double ln_omega = 0;
  double abs_m = 0;
};

class RootMeanSquare {
 public:
  /// A value without error must be exact.
  void add(double misfit, double error) {
    if (error < 1e-9) {
      EXPECT_NEAR(misfit, 0, 1e-6);
      return;
    }
    sum_ += std::pow(misfit / error, 2);
    count_ += 1;
  }
  [[nodiscard]] double value() const { return std::sqrt(sum_ / count_); }

 private:
  double sum_ = 0;
  double count_ = 0;
};

/// Samples the model with seeds 1, 2, ... Each table must have every bin of `exact` up to its last.
inline Pulls pulls(const model::Spec& spec, methods::Settings settings, unsigned seeds,
                   const levels::LevelTable& exact) {
  RootMeanSquare ln_omega;
  RootMeanSquare abs_m;
  for (settings.seed = 1; settings.seed <= seeds; ++settings.seed) {
    const levels::LevelTable table = solve(spec, settings).table;
    if (settings.energy_range == methods::EnergyRange::full) {
      EXPECT_EQ(table.levels.size(), exact.levels.size());
    }
    for (std::size_t k = 0; k < table.levels.size(); ++k) {
      const levels::Level& level = table.levels[k];
      const levels::Level& truth = exact.levels.at(k);
      EXPECT_EQ(level.bin, truth.bin);
      EXPECT_NEAR(level.energy, truth.energy, 0.1 * table.system.bin_width.value());
      ln_omega.add(level.ln_omega - truth.ln_omega, level.ln_omega_error);
      double variance = 0;
      for (const levels::Deviation& each : table.deviations)
        variance += each.abs_m[k] * each.abs_m[k];
      // A bin in which every state seen had the same |M| says nothing about the error of |M|.
      if (truth.abs_m && variance > 1e-12) {
        abs_m.add(level.abs_m.value() - *truth.abs_m, std::sqrt(variance));
      }
    }
  }
  return {ln_omega.value(), abs_m.value()};
}

}  // namespace qdos::testing
