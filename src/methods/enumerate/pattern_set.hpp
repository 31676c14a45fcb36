// A set of low patterns as a bitmap, from which whole cubes are struck at once.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "methods/enumerate/batch.hpp"

namespace qdos::methods::enumerate {

/// One bit for each pattern of a row.
using RowBits = std::uint64_t __attribute__((vector_size((1U << half_bits) / 8)));

/// The patterns that have given values in some bits, and any in the others. At first, all.
struct Cube {
  RowBits columns = ~RowBits{};  ///< Its patterns in each row that has any.
  std::uint32_t fixed = 0;
  std::uint32_t value = 0;
  /// Names its rows, by a ternary digit for each bit of the second half: free, clear or set.
  std::uint32_t rows = 0;

  /// The cube that has one bit fixed.
  static const Cube& with(int bit, bool set) { return halves[2 * bit + static_cast<int>(set)]; }
  /// The two must not fix the same bit.
  Cube operator&(const Cube& other) const {
    return {columns & other.columns, fixed | other.fixed, value | other.value, rows + other.rows};
  }

 private:
  static const std::array<Cube, std::size_t{4} * half_bits> halves;
};

class PatternSet {
 public:
  explicit PatternSet(int low_bits);

  /// Makes it all patterns of these rows.
  void fill(const Rows& rows);
  /// Takes effect with the next settle(), so that cubes with the same rows cost one pass together.
  void strike(const Cube& cube) {
    RowBits& columns = pending_[cube.rows];
    if ((columns[0] | columns[1]) == 0) passes_.push_back(cube);
    columns |= cube.columns;
  }
  void settle();

  [[nodiscard]] bool has(std::uint32_t pattern) const {
    return (rows_[pattern >> half_bits][pattern / 64 % 2] >> pattern % 64 & 1U) != 0;
  }
  void erase(std::uint32_t pattern, bool really = true) {
    rows_[pattern >> half_bits][pattern / 64 % 2] &=
        ~(static_cast<std::uint64_t>(really) << pattern % 64);
  }
  /// Rising. They last until the next call.
  Picks members();

 private:
  RowBits whole_row_{};
  std::vector<RowBits> rows_;
  std::vector<RowBits> pending_;  // The columns to strike, by Cube::rows.
  std::vector<Cube> passes_;      // One for each of those that is not empty.
  std::vector<std::uint16_t> picks_;
};

}  // namespace qdos::methods::enumerate
