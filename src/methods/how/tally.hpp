// What a walk records: for each cell, sums over snapshots of the state.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "qdos/task/archive.hpp"

namespace qdos::methods::how {

/// The sums kept for a cell, in the order of a row.
namespace column {
constexpr int visits = 0;
constexpr int energy = 1;  ///< Above the cell's lower edge.
constexpr int abs_m = 2;
constexpr int mirror_abs_m = 3;  ///< Of the state with one sublattice inverted.
/// From here, for each jump from -reach to reach cells, how many of the N flips would make it.
constexpr int jumps = 4;
}  // namespace column

constexpr int row_size(int reach) { return column::jumps + 2 * reach + 1; }

/// A tally as it travels. Most entries are zero or small, so each one that is not zero is written
/// as two variable-length integers: its distance from the one before, and its value.
struct PackedTally {
  int first_cell = 0;
  task::Bytes bytes;

  /// Calls visit(cell, column, value), in the order of rows and columns.
  void for_each(int row_length, const auto& visit) const {
    int cell = first_cell;
    std::uint64_t place = 0;
    for (std::size_t at = 0; at < bytes.size();) {
      place += read(at);
      for (; place >= static_cast<unsigned>(row_length); place -= row_length) ++cell;
      visit(cell, static_cast<int>(place), read(at));
    }
  }

  static void fields(auto& archive, auto& self) { archive(self.first_cell, self.bytes); }

 private:
  std::uint64_t read(std::size_t& at) const {
    std::uint64_t value = 0;
    for (int shift = 0; at < bytes.size() && shift < 64; shift += 7) {
      const std::uint64_t byte = bytes[at++];
      value |= (byte & 127U) << shift;
      if (byte < 128) break;
    }
    return value;
  }
};

class Tally {
 public:
  /// Rows for the cells [first_cell, last_cell], holding what was saved.
  Tally(int first_cell, int last_cell, int reach, const PackedTally& saved);

  std::span<std::uint64_t> row(int cell) {
    return {&sums_[static_cast<std::size_t>(cell - first_cell_) * row_size_], row_size_};
  }
  [[nodiscard]] PackedTally pack() const;

 private:
  int first_cell_;
  std::size_t row_size_;
  std::vector<std::uint64_t> sums_;
};

}  // namespace qdos::methods::how
