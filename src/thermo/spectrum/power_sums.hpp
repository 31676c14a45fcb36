// Sums over a spectrum's excited lines, under a weight that is a power of a linear function.
#pragma once

#include <cmath>
#include <cstddef>

#include "thermo/spectrum/spectrum.hpp"

namespace qdos::thermo {

/// The weight base(E)^power, which must fall with E. With a slope of 0 it is e^(rate E).
struct PowerWeight {
  double power = 0;
  double slope = 0;
  double rate = 0;     ///< power × slope
  double at_zero = 1;  ///< The base at E = 0, which is 1 or 0.
  /// A base that nears 0 keeps its digits if it is counted from an energy close by.
  double anchor = 0;
  double at_anchor = at_zero;

  [[nodiscard]] double base(double energy) const { return at_anchor + slope * (energy - anchor); }
  [[nodiscard]] double ln(double energy) const {
    if (slope == 0) return rate * energy;
    const double change = slope * energy;
    return power *
           (at_zero == 1 && std::abs(change) < 0.5 ? std::log1p(change) : std::log(base(energy)));
  }
};

struct PowerSums {
  Moments plain;
  Moments over_base;  ///< Under weight / base, and of the energy alone.
};

/// Over the excited lines below `end`, to a double's precision. Lines below e^-45 of the heaviest
/// may be left out, so the base must vary by far less than e^45.
PowerSums power_sums(const Spectrum& spectrum, std::size_t end, const PowerWeight& weight);

}  // namespace qdos::thermo
