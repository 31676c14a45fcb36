// The inner loop's sums over the states of a cell, packed so that a state costs two additions. They
// are narrow and unweighted, and are emptied into ExactSums before they fill.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "methods/enumerate/enumerate.hpp"
#include "methods/enumerate/exact_sums.hpp"

namespace qdos::methods::enumerate {

/// The most states in one QuickSums. Twice as many would need a third word for the even moments.
constexpr std::uint64_t quick_capacity = std::uint64_t{1} << 19;

/// The bits of one sum.
struct Slot {
  std::size_t word = 0;
  int shift = 0;
  int width = 0;
  std::int64_t bias = 0;  ///< Added to each term, so that none is negative.
};

struct Packing {
  Slot count;
  Slot abs_m;
  std::array<Slot, levels::moment_count> moments;
  std::size_t even_words = 0;  ///< These hold all that inversion leaves unchanged.
  std::size_t words = 0;
};

/// Each sum, the widest first, goes to the first word that has room.
consteval Packing pack_sums() {
  Packing packing;
  std::array<int, levels::moment_count + 2> used{};
  const auto place = [&](std::int64_t most, std::int64_t bias) {
    const auto width = static_cast<int>(std::bit_width((most + bias) * quick_capacity));
    std::size_t word = 0;
    while (used.at(word) + width > 64) ++word;
    packing.words = std::max(packing.words, word + 1);
    used[word] += width;
    return Slot{word, used[word] - width, width, bias};
  };
  const auto place_moments = [&](int parity) {
    for (std::size_t k = levels::moment_count; k-- > 0;) {
      if (levels::moment_list[k].power % 2 != parity) continue;
      const std::int64_t most = powers_of(max_enumerated_spins)[k];
      packing.moments[k] = place(most, parity * most);
    }
  };
  place_moments(0);
  packing.abs_m = place(max_enumerated_spins, 0);
  packing.count = place(1, 0);
  packing.even_words = packing.words;
  place_moments(1);
  return packing;
}

constexpr Packing packing = pack_sums();

struct alignas(16) QuickSums {
  std::array<std::uint64_t, packing.words> words{};
  std::uint64_t energy = 0;  ///< Wraps around; the excess over the cell's edge does not.

  /// Of one state, less its energy.
  static QuickSums of(int magnetization) {
    QuickSums sums;
    const auto put = [&sums](const Slot& slot, std::int64_t value) {
      sums.words[slot.word] += static_cast<std::uint64_t>(value + slot.bias) << slot.shift;
    };
    put(packing.count, 1);
    put(packing.abs_m, std::abs(magnetization));
    const Powers powers = powers_of(magnetization);
    for (std::size_t k = 0; k < powers.size(); ++k) put(packing.moments[k], powers[k]);
    return sums;
  }

  /// Adds the first `Words` words, two in each vector addition.
  template <std::size_t Words>
  void add(const QuickSums& other) {
    using Pair = std::uint64_t __attribute__((vector_size(16)));
    for (std::size_t word = 0; word + 1 < Words; word += 2) {
      Pair own{};
      Pair more{};
      std::memcpy(&own, &words[word], sizeof own);
      std::memcpy(&more, &other.words[word], sizeof more);
      own += more;
      std::memcpy(&words[word], &own, sizeof own);
    }
    if (Words % 2 != 0) words[Words - 1] += other.words[Words - 1];
  }

  [[nodiscard]] std::int64_t count() const { return bits(packing.count); }
  [[nodiscard]] std::int64_t sum(const Slot& slot) const {
    return bits(slot) - slot.bias * count();
  }

 private:
  [[nodiscard]] std::int64_t bits(const Slot& slot) const {
    return static_cast<std::int64_t>(words[slot.word] >> slot.shift &
                                     ~std::uint64_t{0} >> (64 - slot.width));
  }
};

}  // namespace qdos::methods::enumerate
