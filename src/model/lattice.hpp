// Geometry of a lattice, whose sites are numbered x + Lx (y + Ly z).
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <vector>

#include "model/packed_spins.hpp"
#include "model/spec.hpp"

namespace qdos::model {

/// An axis past the dimension is open, with a side of 1.
class Lattice {
 public:
  using Point = std::array<int, max_dimension>;

  explicit Lattice(const Spec& spec) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      sides_[axis] = axis < spec.dimension() ? spec.sides[axis] : 1;
      wraps_[axis] = axis < spec.dimension() && spec.wraps(axis);
      strides_[axis] = sites_;
      sites_ *= sides_[axis];
    }
  }

  [[nodiscard]] int sites() const { return sites_; }
  [[nodiscard]] int side(int axis) const { return sides_[axis]; }
  [[nodiscard]] bool wraps(int axis) const { return wraps_[axis]; }
  /// What a step along the axis adds to a site's number.
  [[nodiscard]] int stride(int axis) const { return strides_[axis]; }
  [[nodiscard]] int coordinate(int site, int axis) const {
    return site / strides_[axis] % sides_[axis];
  }
  [[nodiscard]] Point point_of(int site) const {
    return {coordinate(site, 0), coordinate(site, 1), coordinate(site, 2)};
  }
  [[nodiscard]] int site_at(const Point& point) const {
    return point[0] + strides_[1] * point[1] + strides_[2] * point[2];
  }

  /// The site that lies so many steps, of either sign, along an axis; none past an open end.
  [[nodiscard]] std::optional<int> shifted(int site, int axis, int steps) const {
    const int from = coordinate(site, axis);
    const int to = wraps_[axis] ? fold(axis, from + steps) : from + steps;
    if (to < 0 || to >= sides_[axis]) return std::nullopt;
    return site + (to - from) * strides_[axis];
  }

  /// Steps along an axis as a coordinate of a displacement: modulo a periodic side, or unsigned.
  [[nodiscard]] int fold(int axis, int steps) const {
    return wraps_[axis] ? (steps % sides_[axis] + sides_[axis]) % sides_[axis] : std::abs(steps);
  }
  /// The site that lies from site 0 as `to` lies from `from`, up to reflections of open axes.
  [[nodiscard]] int displacement(int from, int to) const;
  /// How many signed steps fold to this displacement: 2 for each open axis along which it is not 0.
  /// To draw each pair at a rate J from each of its ends, draw a site evenly, a displacement with
  /// weight J × directions, and a sign for each open axis; drop the draws that leave the lattice.
  [[nodiscard]] int directions(int displacement) const;

  /// The unsigned steps from site 0, by the nearest image.
  [[nodiscard]] Point separation(int site) const;
  [[nodiscard]] std::int64_t distance_squared(int site) const;
  /// That distance to the power -alpha.
  [[nodiscard]] long double nearest_image_power(int site, double alpha) const;

  /// The site's colour on a checkerboard.
  [[nodiscard]] int colour(int site) const {
    return (coordinate(site, 0) + coordinate(site, 1) + coordinate(site, 2)) % 2;
  }
  [[nodiscard]] PackedSpins checkerboard() const;
  /// Whether nearest neighbours always differ in colour: no periodic side is odd.
  [[nodiscard]] bool bipartite() const;

  /// Each pair once, with a coupling of 1.
  [[nodiscard]] std::vector<Bond> nearest_neighbours() const;

  /// At each site i, the sum over all sites j of values[displacement(i, j)], in O(N).
  template <class Value>
  [[nodiscard]] std::vector<Value> site_sums(std::vector<Value> values) const {
    for (int axis = 0; axis < max_dimension; ++axis) {
      const int last = sides_[axis] - 1;
      std::vector<Value> running(sides_[axis]);
      for (int start = 0; start < sites_; ++start) {
        if (coordinate(start, axis) != 0) continue;
        Value sum = 0;
        for (int x = 0; x <= last; ++x) running[x] = sum += values[start + x * strides_[axis]];
        for (int x = 0; x <= last; ++x) {
          values[start + x * strides_[axis]] =
              wraps_[axis] ? sum : running[x] + running[last - x] - running[0];
        }
      }
    }
    return values;
  }

 private:
  Point sides_{};
  Point strides_{};
  std::array<bool, max_dimension> wraps_{};
  int sites_ = 1;
};

}  // namespace qdos::model
