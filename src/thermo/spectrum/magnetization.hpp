// A table's means of the magnetization: which it has, and how they are interpolated.
#pragma once

#include <algorithm>
#include <cmath>

#include "levels/reading.hpp"

namespace qdos::thermo {

using levels::Reading;

/// Interpolates between energies. A plain mean would count the drift of |M| with energy as a
/// fluctuation; here the variance, and each moment's ratio to a power of M², are averaged instead.
class MagnetizationBlend {
 public:
  /// The weights must sum to 1.
  void add(const Reading& term, double weight) {
    mean_ = mean_.plus(term, weight);
    variance_ += weight * term.variance();
    levels::add_scaled(scales_, weight, scales_of(term.square()));
  }

  [[nodiscard]] Reading result() const {
    Reading blend = mean_;
    const levels::Moments wanted = scales_of(mean_.abs_m * mean_.abs_m + variance_);
    for (std::size_t k = 0; k < levels::moment_count; ++k) {
      if (scales_[k] > 0) blend.moments[k] *= wanted[k] / scales_[k];
    }
    return blend;
  }

 private:
  static levels::Moments scales_of(double square) {
    return levels::moments_of(std::sqrt(std::max(0.0, square)));
  }

  Reading mean_;
  double variance_ = 0;
  levels::Moments scales_{};
};

/// The blend that lies the share t of the way from a to b.
inline Reading interpolate(const Reading& a, const Reading& b, double t) {
  if (t == 0) return a;
  MagnetizationBlend blend;
  blend.add(a, 1 - t);
  blend.add(b, t);
  return blend.result();
}

/// Which of the means every level of a table has.
struct KnownMeans {
  bool abs_m = false;
  bool moments = false;

  static KnownMeans of(const levels::LevelTable& table) {
    const auto all_have = [&](auto member) {
      return std::ranges::all_of(
          table.levels, [&](const levels::Level& level) { return (level.*member).has_value(); });
    };
    return {all_have(&levels::Level::abs_m), all_have(&levels::Level::moments)};
  }
};

}  // namespace qdos::thermo
