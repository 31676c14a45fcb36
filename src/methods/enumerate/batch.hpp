// Low patterns that are joined with one high part, and the inner loop over them.
#pragma once

#include <array>
#include <cstdint>
#include <numeric>
#include <span>

#include "methods/enumerate/sector.hpp"

namespace qdos::methods::enumerate {

/// Indices into a list of low patterns.
using Picks = std::span<const std::uint16_t>;

/// All from `begin` up to, but without, `end`.
inline Picks stretch(std::size_t begin, std::size_t end) {
  static constexpr auto all = [] {
    std::array<std::uint16_t, 1U << 2 * half_bits> indices{};
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
  }();
  return Picks(all).subspan(begin, end - begin);
}

struct Batch {
  const LowPattern* patterns = nullptr;
  Picks picks;
  int weight_class = 0;  ///< An index into StateSpace::weights().

  /// Calls write(read(pattern)) for each pattern in order, with a few reads ahead of their writes.
  /// Where a processor holds loads back until it knows the address of every earlier store, the
  /// reads can then still overlap.
  void for_each(const auto& read, const auto& write) const {
    constexpr std::size_t ahead = 4;
    const LowPattern* const table = patterns;
    Picks left = picks;
    for (; left.size() >= ahead; left = left.subspan(ahead)) {
      std::array<decltype(read(*table)), ahead> values;
#pragma GCC unroll 8
      for (std::size_t k = 0; k < ahead; ++k) values[k] = read(table[left[k]]);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < ahead; ++k) write(values[k]);
    }
    for (const std::uint16_t pick : left) write(read(table[pick]));
  }
};

}  // namespace qdos::methods::enumerate
