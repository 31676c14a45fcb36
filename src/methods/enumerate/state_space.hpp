// The states that an enumeration visits, and how many states each one stands for.
//
// A ring uses its rotations and reflection (ring.hpp), and any other lattice all of its symmetries
// (orbits.hpp). On a ring or an edge list the last spin of a word stays up. Without a field the
// word stands for its inverse too; with one, each sector is followed by a twin whose words are read
// inverted.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "methods/enumerate/orbits.hpp"
#include "methods/enumerate/sector.hpp"
#include "model/model.hpp"

namespace qdos::methods::enumerate {

/// A state that no walk visits.
struct Omitted {
  std::uint64_t state = 0;
  model::Energy energy = 0;
  int magnetization = 0;
};

class StateSpace {
 public:
  explicit StateSpace(const model::Model& model);

  /// About how long one core takes to tally all states.
  static double seconds(const model::Model& model);

  [[nodiscard]] int spins() const { return spins_; }
  /// Of a lattice that is no ring.
  [[nodiscard]] const std::optional<Orbits>& orbits() const { return orbits_; }
  /// A visit of class c stands for weights()[c] / denominator() states.
  [[nodiscard]] const std::vector<std::uint64_t>& weights() const { return weights_; }
  [[nodiscard]] std::uint64_t denominator() const { return denominator_; }
  /// Whether a visit stands for as many states of the opposite M.
  [[nodiscard]] bool uses_inversion() const { return uses_inversion_; }
  /// On a ring, the two uniform states, which have no run with ends.
  [[nodiscard]] std::vector<Omitted> omitted() const;

  /// Calls visit(sector, high part) at a bounded number of positions, `stride` apart, among the
  /// high parts of all sectors end to end. Moves `next` past them, and tells whether any are left.
  bool walk(std::uint64_t& next, std::uint64_t stride, const auto& visit) const {
    constexpr std::uint64_t high_parts_at_once = 4096;
    const std::uint64_t stop = next + high_parts_at_once * stride;
    std::uint64_t start = 0;
    for (const Sector& sector : sectors_) {
      const std::uint64_t end = start + sector.high_parts();
      for (; next < std::min(stop, end); next += stride)
        visit(sector, sector.high_part(next - start));
      start = end;
    }
    return next < start;
  }
  /// The share of a walk that lies before this position.
  [[nodiscard]] double fraction(std::uint64_t next) const;

  /// 2J: the energy of the bond between two bits of a word when broken.
  [[nodiscard]] model::Energy broken(int i, int j) const { return broken_[i * spins_ + j]; }
  /// The word as a state, in which bit i is set if the spin at site i points down.
  [[nodiscard]] std::uint64_t state_of(const Sector& sector, std::uint64_t word) const;
  [[nodiscard]] model::Energy energy_of(std::uint64_t state) const;
  [[nodiscard]] model::Energy high_energy(const Sector& sector, std::uint64_t high) const {
    return energy_within(down_bits(sector, high), sector.low_bits, spins_);
  }
  [[nodiscard]] int high_magnetization(const Sector& sector, std::uint64_t high) const {
    return spins_ - sector.low_bits - 2 * std::popcount(down_bits(sector, high) >> sector.low_bits);
  }

 private:
  [[nodiscard]] std::uint64_t down_bits(const Sector& sector, std::uint64_t word) const {
    return sector.inverted ? ~word & ones(spins_) : word;
  }
  /// The energy of the bonds and fields among the bits [from, to).
  [[nodiscard]] model::Energy energy_within(std::uint64_t down_bits, int from, int to) const;
  /// Completes a sector that has only its words so far.
  void add(Sector sector, bool inverted);
  void set_floors(Sector& sector) const;

  int spins_;
  bool uses_inversion_;
  std::optional<Orbits> orbits_;
  std::vector<int> sites_;  // By bit.
  std::vector<model::Energy> broken_;
  std::vector<model::Energy> down_;  // 2h: the energy of each spin when it points down.
  std::vector<Sector> sectors_;
  std::vector<std::uint64_t> weights_;
  std::uint64_t denominator_ = 1;
};

}  // namespace qdos::methods::enumerate
