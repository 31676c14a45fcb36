// Sums over a spectrum's excited lines, under a weight that is a power of a linear function, or
// nearly.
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

/// The weight e^(power asinh y), with y = at_zero + slope × E, which must fall with E. For a large
/// y it is a power too.
struct AsinhWeight {
  double power = 0;
  double at_zero = 0;
  double slope = 0;

  [[nodiscard]] double y(double energy) const { return at_zero + slope * energy; }
  [[nodiscard]] double base(double energy) const { return std::hypot(1.0, y(energy)); }
  [[nodiscard]] double ln(double energy) const { return power * std::asinh(y(energy)); }
};

struct PowerSums {
  Moments plain;
  Moments over_base;  ///< Under weight / base, and of the energy alone.

  /// Multiplies the weight and the base.
  void scale(const Wide& weight, const Wide& base) {
    plain.weight = plain.weight * weight;
    over_base.weight = over_base.weight * weight / base;
  }
};

/// Over the excited lines below `end`, to a double's precision. Lines below e^-45 of the heaviest
/// may be left out, so the base must vary by far less than e^45.
PowerSums power_sums(const Spectrum& spectrum, std::size_t end, const PowerWeight& weight);
/// Over all excited lines.
PowerSums power_sums(const Spectrum& spectrum, const AsinhWeight& weight);
/// Likewise, under the weight (1 + steepness × E)^power.
PowerSums tail_sums(const Spectrum& spectrum, double power, const Wide& steepness);

}  // namespace qdos::thermo
