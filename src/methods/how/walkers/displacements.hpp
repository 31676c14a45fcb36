// Draws the partners of a site on a long-range lattice, in proportion to their couplings.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/lattice.hpp"
#include "qdos/model/model.hpp"
#include "qdos/task/random.hpp"

namespace qdos::methods::how {

/// By Walker's alias method, over the displacements from one site.
class Displacements {
 public:
  explicit Displacements(const model::Model& model);

  /// Of every coupling.
  [[nodiscard]] int sign() const { return sign_; }
  /// Σ|J| over the displacements. Near an open end, some of them lead off the lattice.
  [[nodiscard]] model::Energy strength() const { return strength_; }

  /// Each other site with a chance of |J| / strength(), and otherwise `site` itself.
  [[nodiscard]] int partner(int site, task::Random& random) const {
    const __uint128_t product = static_cast<__uint128_t>(random.next()) * slots_.size();
    const Slot& slot = slots_[static_cast<std::size_t>(product >> 64)];
    const Point& steps =
        slot.choices[static_cast<std::uint64_t>(product) >> 1 >= slot.threshold ? 1 : 0];
    if (any_open_) return partner_within(site, steps, random);
    const Point& from = slots_[site].choices[0];
    const auto wrapped = [&](int axis) {
      const int x = from[axis] + steps[axis];
      return x < lattice_.side(axis) ? x : x - lattice_.side(axis);
    };
    return lattice_.site_at({wrapped(0), wrapped(1), wrapped(2)});
  }

 private:
  using Point = model::Lattice::Point;
  struct Slot {
    std::uint64_t threshold = 0;     // The chance of the first choice, times 2^63.
    std::array<Point, 2> choices{};  // The first is where the site of this slot lies.
  };

  [[nodiscard]] int partner_within(int site, const Point& steps, task::Random& random) const;

  model::Lattice lattice_;
  bool any_open_;
  int sign_;
  model::Energy strength_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace qdos::methods::how
