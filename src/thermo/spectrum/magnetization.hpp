// All that a table knows of the magnetization of some states.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "qdos/levels/level_table.hpp"

namespace qdos::thermo {

/// Means, which are 0 where the table lacks them.
struct Magnetization {
  double abs_m = 0;
  levels::Moments moments{};

  static Magnetization of(const levels::Level& level) {
    return {level.abs_m.value_or(0), level.moments.value_or(levels::Moments{})};
  }
  static Magnetization of(const levels::Part& part) { return {part.abs_m, part.moments}; }
  /// The change that a deviation makes to one level.
  static Magnetization of(const levels::Deviation& deviation, std::size_t level) {
    return {deviation.abs_m.empty() ? 0 : deviation.abs_m.at(level),
            deviation.moments.empty() ? levels::Moments{} : deviation.moments.at(level)};
  }

  [[nodiscard]] double square() const { return moments[levels::moment_index(2)]; }

  /// Of |M|. States that share one |M| give exactly 0: any residue, over T, would swamp χ at low T.
  [[nodiscard]] double variance() const {
    // Both means may have been through a division, a pooling and a deviation.
    constexpr double residue = 32 * std::numeric_limits<double>::epsilon();
    const double difference = square() - abs_m * abs_m;
    return std::abs(difference) > residue * square() ? difference : 0;
  }

  /// This + weight × other
  [[nodiscard]] Magnetization plus(const Magnetization& other, double weight = 1) const {
    Magnetization sum{abs_m + weight * other.abs_m, moments};
    levels::add_scaled(sum.moments, weight, other.moments);
    return sum;
  }
};

/// Interpolates between energies. A plain mean would count the drift of |M| with energy as a
/// fluctuation; here the variance, and each moment's ratio to a power of M², are averaged instead.
class MagnetizationBlend {
 public:
  /// The weights must sum to 1.
  void add(const Magnetization& term, double weight) {
    mean_ = mean_.plus(term, weight);
    variance_ += weight * term.variance();
    levels::add_scaled(scales_, weight, scales_of(term.square()));
  }

  [[nodiscard]] Magnetization result() const {
    Magnetization blend = mean_;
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

  Magnetization mean_;
  double variance_ = 0;
  levels::Moments scales_{};
};

/// The blend that lies the share t of the way from a to b.
inline Magnetization interpolate(const Magnetization& a, const Magnetization& b, double t) {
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
