// The energies of all states that share one high part.
#pragma once

#include <array>
#include <cstdint>

#include "methods/enumerate/state_space.hpp"

namespace qdos::methods::enumerate {

/// For each half of the low part, the energy that its patterns add to a fixed high part.
class HighPart {
 public:
  using HalfTable = std::array<model::Energy, 1U << half_bits>;

  /// Takes up a high part whose own bonds and fields have the energy `within`, and gives the least
  /// energy that it can have with its bonds to the low part.
  model::Energy couple(const StateSpace& space, const Sector& sector, std::uint64_t high,
                       model::Energy within) {
    model::Energy all_up = within;
    model::Energy descent = 0;
    for (int i = 0; i < sector.low_bits; ++i) {
      model::Energy if_up = 0;
      model::Energy both = 0;
      for (int j = sector.low_bits; j < space.spins(); ++j) {
        both += space.broken(i, j);
        if_up += space.broken(i, j) & -static_cast<model::Energy>(high >> j & 1U);
      }
      all_up += if_up;
      steps_[i] = both - 2 * if_up;
      if (steps_[i] < 0) descent += steps_[i];
    }
    halves_[0][0] = all_up;
    return all_up + descent;
  }

  /// Follows couple(), and comes before any energy is asked for.
  void tabulate(const Sector& sector) {
    for (int i = 0; i < sector.low_bits; ++i) {
      HalfTable& half = halves_[i / half_bits];
      const int filled = 1 << i % half_bits;
      for (int word = 0; word < filled; ++word) half[filled + word] = half[word] + steps_[i];
    }
  }

  [[nodiscard]] const HalfTable& half(int index) const { return halves_[index]; }
  [[nodiscard]] model::Energy energy(const LowPattern& low) const {
    return low.energy + halves_[0][low.first_half] + halves_[1][low.second_half];
  }

 private:
  std::array<model::Energy, std::size_t{2} * half_bits> steps_{};
  std::array<HalfTable, 2> halves_{};
};

}  // namespace qdos::methods::enumerate
