// Z and its errors as power series about the centre of one square of a strip. Once they are made,
// the cost of a value no longer depends on the size of the table.
#pragma once

#include <array>
#include <vector>

#include "qdos/thermo/zeros.hpp"
#include "thermo/zeros/series.hpp"
#include "thermo/zeros/strip.hpp"

namespace qdos::thermo::zeros {

/// Places are u = (β - centre) / radius, and hold for abs(u) ≤ 1. Values are those of Z times
/// e^(β mean), which has the same zeros, scaled to 1 where the strip's centre meets the real axis.
class Tile {
 public:
  /// `height` is Im β of the centre.
  Tile(const Evidence& evidence, const Strip& strip, double height);

  [[nodiscard]] Complex beta(Complex u) const { return centre_ + radius_ * u; }
  [[nodiscard]] double radius() const { return radius_; }
  [[nodiscard]] const Series& z() const { return z_; }

  /// What the arithmetic alone can add to Z.
  [[nodiscard]] double rounding() const { return arithmetic_; }
  /// The standard error of Z.
  [[nodiscard]] double noise(Complex u) const;
  /// With its errors, to first order.
  [[nodiscard]] Zero zero_at(Complex u) const;

 private:
  struct Group;
  using Bound = std::array<double, 3>;  ///< By power of abs(β).

  void add_direction(const Direction& direction, const std::vector<Group>& groups);
  /// The part of the noise that has no direction: rounding, and the terms' unknown widths.
  [[nodiscard]] double floor(Complex u) const;

  Complex centre_;
  double radius_;
  Series z_;
  std::vector<Bound> bounds_;    ///< The floor, as a series in Re u.
  std::vector<Series> changes_;  ///< Of Z, by each direction.
  double arithmetic_ = 0;
};

}  // namespace qdos::thermo::zeros
