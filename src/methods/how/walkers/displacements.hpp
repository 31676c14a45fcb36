// Draws pairs of sites on a long-range lattice, in proportion to their couplings.
#pragma once

#include <cstdint>
#include <vector>

#include "model/lattice.hpp"
#include "model/model.hpp"
#include "task/random.hpp"

namespace qdos::methods::how {

/// By Walker's alias method, over the displacements from one site. Successive sites form lines, and
/// neighbours within a line are never drawn.
class Displacements {
 public:
  explicit Displacements(const model::Model& model);

  /// Of every coupling.
  [[nodiscard]] int sign() const { return sign_; }
  /// Σ|J| over all displacements. Near an open end, some of them lead off the lattice.
  [[nodiscard]] model::Energy strength() const { return strength_; }
  /// The same over those that are drawn.
  [[nodiscard]] model::Energy far_strength() const { return far_strength_; }
  [[nodiscard]] int line() const { return lattice_.side(line_axis_); }
  /// Whether the two ends of a line are neighbours.
  [[nodiscard]] bool closes_lines() const { return lattice_.wraps(line_axis_); }

  /// Calls `use` with a function that draws two sites from a Random. The first is any, and each
  /// other one has a chance of |J| / far_strength(). A displacement that leaves the lattice gives
  /// the first one twice.
  void with_drawer(const auto& use) const {
    using Pair = std::array<int, 2>;
    // What is left of one number after two choices still has 30 bits.
    const auto draw = [slots = slots_.data(), sites = slots_.size()](task::Random& random) {
      const __uint128_t first = __uint128_t{random.next()} * sites;
      const __uint128_t second = __uint128_t{static_cast<std::uint64_t>(first)} * sites;
      const auto own = static_cast<int>(second >> 64);
      const Slot slot = slots[own];
      const int aliased =
          -static_cast<int>(static_cast<std::uint32_t>(second >> 32) >= slot.threshold);
      return Pair{static_cast<int>(first >> 64), own ^ (aliased & (own ^ slot.alias))};
    };
    if (ring_) {
      return use([draw, size = lattice_.sites()](task::Random& random) {
        const auto [site, steps] = draw(random);
        return Pair{site, site + steps - (size & -static_cast<int>(site + steps >= size))};
      });
    }
    use([this, draw](task::Random& random) {
      const auto [site, displacement] = draw(random);
      return Pair{site, partner(site, displacement, any_open_ ? random.next() : 0)};
    });
  }

 private:
  struct Slot {
    std::uint32_t threshold = 0;  // The chance of the slot's own displacement, times 2^32.
    int alias = 0;
  };

  /// Along each open axis, one of the bits tells the direction.
  [[nodiscard]] int partner(int site, int displacement, std::uint64_t signs) const {
    model::Lattice::Point to = points_[site];
    bool within = true;
    for (int axis = 0; axis < dimension_; ++axis) {
      const int side = lattice_.side(axis);
      const int steps = points_[displacement][axis];
      if (lattice_.wraps(axis)) {
        to[axis] += steps - (side & -static_cast<int>(to[axis] + steps >= side));
      } else {
        to[axis] += steps * (1 - 2 * static_cast<int>(signs >> (63 - axis) & 1U));
        within &= static_cast<unsigned>(to[axis]) < static_cast<unsigned>(side);
      }
    }
    return within ? lattice_.site_at(to) : site;
  }

  model::Lattice lattice_;
  int dimension_;
  int line_axis_ = 0;  // The first that is longer than one site.
  bool any_open_;
  bool ring_;
  int sign_;
  model::Energy strength_ = 0;
  model::Energy far_strength_ = 0;
  std::vector<model::Lattice::Point> points_;
  std::vector<Slot> slots_;
};

}  // namespace qdos::methods::how
