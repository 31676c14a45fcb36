#include "methods/enumerate/pattern_set.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace qdos::methods::enumerate {

namespace {

constexpr std::uint32_t row_length = 1U << half_bits;
static_assert(row_length == 2 * 64);

constexpr std::uint32_t power_of_three(int exponent) {
  std::uint32_t power = 1;
  while (exponent-- > 0) power *= 3;
  return power;
}

RowBits columns_where(const auto& holds) {
  RowBits columns{};
  for (std::uint32_t column = 0; column < row_length; ++column) {
    if (holds(column)) columns[column / 64] |= std::uint64_t{1} << column % 64;
  }
  return columns;
}

/// By byte, the numbers of its set bits, and then zeros.
constexpr auto set_bits = [] {
  std::array<std::array<std::uint16_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    for (unsigned left = byte, k = 0; left != 0; left &= left - 1) {
      table[byte][k++] = static_cast<std::uint16_t>(std::countr_zero(left));
    }
  }
  return table;
}();

/// In each byte, the count of the set bits in it and in those below.
std::uint64_t running_counts(std::uint64_t bits) {
  bits -= bits >> 1 & 0x5555555555555555U;
  bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
  return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U;
}

}  // namespace

const std::array<Cube, std::size_t{4}* half_bits> Cube::halves = []() noexcept {
  std::array<Cube, std::size_t{4} * half_bits> cubes{};
  for (int bit = 0; bit < 2 * half_bits; ++bit) {
    for (const std::uint32_t digit : {0, 1}) {
      Cube& cube = cubes[2 * bit + digit];
      cube.fixed = 1U << bit;
      cube.value = digit << bit;
      if (bit < half_bits) {
        cube.columns = columns_where(
            [&](std::uint32_t column) { return (column & cube.fixed) == cube.value; });
      } else {
        cube.rows = (1 + digit) * power_of_three(bit - half_bits);
      }
    }
  }
  return cubes;
}();

PatternSet::PatternSet(int low_bits)
    : whole_row_(columns_where([=](std::uint32_t column) { return column <= ones(low_bits); })),
      rows_((ones(low_bits) >> half_bits) + 1),
      pending_(power_of_three(low_bits - half_bits)),
      picks_(rows_.size() * row_length) {}

void PatternSet::fill(const Rows& rows) {
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    rows_[row] = rows[row] ? whole_row_ : RowBits{};
  }
}

void PatternSet::settle() {
  for (const Cube& cube : passes_) {
    const RowBits others = ~std::exchange(pending_[cube.rows], RowBits{});
    const std::size_t free = (rows_.size() - 1) & ~(cube.fixed >> half_bits);
    RowBits* first = &rows_[cube.value >> half_bits];
    std::size_t offset = 0;
    do {
      first[offset] &= others;
      offset = (offset - free) & free;
    } while (offset != 0);
  }
  passes_.clear();
}

// Each byte writes eight picks, and the next one overwrites those that are not members.
Picks PatternSet::members() {
  using Eight = std::uint16_t __attribute__((vector_size(16)));
  std::uint16_t* end = picks_.data();
  Eight first{};
  for (const RowBits row : rows_) {
    for (const std::uint64_t bits : {row[0], row[1]}) {
      if (bits == 0) {
        first += 64;
        continue;
      }
      const std::uint64_t counts = running_counts(bits);
      std::array<Eight, 8> picks;
#pragma GCC unroll 8
      for (int byte = 0; byte < 8; ++byte, first += 8) {
        picks[byte] = first + std::bit_cast<Eight>(set_bits[bits >> 8 * byte & 255U]);
      }
#pragma GCC unroll 8
      for (int byte = 0; byte < 8; ++byte) {
        std::memcpy(end + (counts << 8 >> 8 * byte & 255U), &picks[byte], sizeof(Eight));
      }
      end += counts >> 56;
    }
  }
  return {picks_.data(), end};
}

}  // namespace qdos::methods::enumerate
