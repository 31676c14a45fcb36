// What a snapshot adds to a tally. The estimator gives each number a mean and an error in every
// cell.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "levels/reading.hpp"

namespace qdos::methods::how {

namespace observable {
constexpr int height = 0;  ///< Of the energy above the lower edge of its cell or block.
constexpr int abs_m = 1;
constexpr int moments = 2;  ///< From here, those of levels::moment_list.
constexpr int m_signed = moments + static_cast<int>(levels::moment_index(1));
constexpr int m_squared = moments + static_cast<int>(levels::moment_index(2));
/// All of the above. A spectrum that is mirrored has more...
constexpr int unmirrored = moments + static_cast<int>(levels::moment_count);
/// ...for the state with one sublattice inverted, this much further on than their twins.
constexpr int mirror = unmirrored - abs_m;
constexpr int mirrored = unmirrored + mirror;
/// Where cells are intervals, which leaves no mirror, the same room holds the product of the height
/// with each observable, this much further on. These have no errors.
constexpr int times_height = unmirrored;
constexpr int count = unmirrored + times_height;
}  // namespace observable

/// Sums over snapshots. M⁴ alone can pass 64 bits.
using Observed = std::array<__int128_t, observable::count>;

/// Adds |M| and the moments, or with an `offset` of observable::mirror their twins. Where inversion
/// is a symmetry the state stands for its inverse too, so that odd moments are exactly 0.
inline void add_magnetization(Observed& sums, int magnetization, std::int64_t times, bool inversion,
                              int offset = 0) {
  sums[offset + observable::abs_m] += __int128_t{times} * std::abs(magnetization);
  const std::int64_t square = std::int64_t{magnetization} * magnetization;
#pragma GCC unroll 8
  for (int k = 0; k < observable::unmirrored - observable::moments; ++k) {
    const int power = levels::moment_list[k].power;
    if (inversion && power % 2 != 0) continue;
    __int128_t term = power % 2 != 0 ? times * magnetization : times;
    for (int pair = 0; pair < power / 2; ++pair) term *= square;
    sums[offset + observable::moments + k] += term;
  }
}

/// The heights in a product lose this many bits, which leaves room for the sums.
inline int height_shift(std::uint64_t cell_width) {
  return std::max(0, static_cast<int>(std::bit_width(cell_width)) - 28);
}

/// A levels::Reading of 1 is this in a tally.
constexpr double whole_reading = 0x1p50;

/// Adds a reading in the place of |M| and its moments.
inline void add_reading(Observed& sums, const levels::Reading& reading, std::int64_t times) {
  const auto whole = [times](double value) {
    return __int128_t{times} * std::llrint(whole_reading * value);
  };
  sums[observable::abs_m] += whole(reading.abs_m);
  for (int k = 0; k < std::ssize(reading.moments); ++k) {
    sums[observable::moments + k] += whole(reading.moments[k]);
  }
}

/// M goes with the energy also inside a cell: by chance where that has few states, and in any
/// field. That is all of the response to a weak one. `own` has what a snapshot adds of M.
inline void add_products(Observed& sums, Observed own, std::int64_t times, std::uint64_t height,
                         std::uint64_t cell_width) {
  const auto coarse = static_cast<std::int64_t>(height >> height_shift(cell_width));
  own[observable::height] = __int128_t{times} * coarse;
  for (int k = 0; k < observable::unmirrored; ++k) {
    sums[observable::times_height + k] += coarse * own[k];
  }
}

}  // namespace qdos::methods::how
