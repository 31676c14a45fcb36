// The four numbers that a table keeps of M, or of an observable in its place.
#pragma once

#include <cmath>
#include <limits>

#include "qdos/levels/level_table.hpp"

namespace qdos::levels {

/// Those of one state, or their sums or means over several. They are 0 where a table lacks them.
struct Reading {
  double abs_m = 0;
  Moments moments{};

  static Reading of(double value) { return {std::abs(value), moments_of(value)}; }
  /// Of a size that has no sign.
  static Reading of_square(double square) {
    return {std::sqrt(square), {0, square, square * square}};
  }
  static_assert(moment_index(2) == 1 && moment_index(4) == 2);

  static Reading of(const Level& level) {
    return {level.abs_m.value_or(0), level.moments.value_or(Moments{})};
  }
  static Reading of(const Part& part) { return {part.abs_m, part.moments}; }
  /// The change that a deviation makes to one level.
  static Reading of(const Deviation& deviation, std::size_t level) {
    return {deviation.abs_m.empty() ? 0 : deviation.abs_m.at(level),
            deviation.moments.empty() ? Moments{} : deviation.moments.at(level)};
  }

  [[nodiscard]] double square() const { return moments[moment_index(2)]; }
  /// Of |M|. States that share one |M| give exactly 0: any residue, over T, would swamp χ at low T.
  [[nodiscard]] double variance() const {
    // Both means may have been through a division, a pooling and a deviation.
    constexpr double residue = 32 * std::numeric_limits<double>::epsilon();
    const double difference = square() - abs_m * abs_m;
    return std::abs(difference) > residue * square() ? difference : 0;
  }

  void add(const Reading& other, double weight = 1) {
    abs_m += weight * other.abs_m;
    add_scaled(moments, weight, other.moments);
  }
  [[nodiscard]] Reading plus(const Reading& other, double weight = 1) const {
    Reading sum = *this;
    sum.add(other, weight);
    return sum;
  }

  static void fields(auto& archive, auto& self) { archive(self.abs_m, self.moments); }
};

}  // namespace qdos::levels
