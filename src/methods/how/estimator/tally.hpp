// What a walk records: for each cell, sums over snapshots of the state.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "qdos/task/archive.hpp"

namespace qdos::methods::how {

/// What a snapshot measures. The estimator gives each a mean and an error in every cell.
namespace observable {
constexpr int height = 0;  ///< Of the energy above the cell's lower edge; see energy_shift.
constexpr int abs_m = 1;
constexpr int mirror_abs_m = 2;  ///< Of the state with one sublattice inverted.
constexpr int count = 3;
}  // namespace observable

/// The numbers kept for a cell, in the order of a row.
namespace column {
constexpr int visits = 0;
constexpr int height = 1;       ///< The greatest height above the cell's lower edge.
constexpr int depth = 2;        ///< The greatest depth below its upper edge.
constexpr int observables = 3;  ///< From here, the sum of each.
/// From here, for each jump from -reach to reach cells, how many of the N flips would make it.
constexpr int jumps = observables + observable::count;
}  // namespace column

/// The bits that heights lose in a cell of this width, so that 2^33 of them sum to under 2^64.
constexpr int energy_shift(std::uint64_t width) {
  return std::max(0, static_cast<int>(std::bit_width(width)) - 31);
}

/// Enters a visit at this height above the lower edge of a cell.
inline void add_visit(std::span<std::uint64_t> row, std::uint64_t height, std::uint64_t width) {
  ++row[column::visits];
  row[column::observables + observable::height] += height >> energy_shift(width);
  row[column::height] = std::max(row[column::height], height);
  row[column::depth] = std::max(row[column::depth], width - height);
}

constexpr int row_size(int reach) { return column::jumps + 2 * reach + 1; }

/// A tally as it travels. Most jumps are never seen, and the root must read all the others between
/// rounds. So a row's jumps go in groups of 64, each a mask of the counts that are not zero
/// followed by those counts, all in one width; that decodes without a branch for each.
struct PackedTally {
  static constexpr int group_size = 64;
  static constexpr std::size_t padding = 8;  ///< At the end, so that whole words can be loaded.

  task::Bytes bytes;

  /// For each visited cell in turn, calls on_row(cell, sums) with the columns before the jumps,
  /// then on_jump(cell, index, count) for each jump seen, counting from the one of -reach cells.
  void for_each(int reach, const auto& on_row, const auto& on_jump) const {
    int cell = 0;
    for (std::size_t at = 0; at + padding < bytes.size();) {
      cell += static_cast<int>(read_number(at));
      std::array<std::uint64_t, column::jumps> sums{};
      for (std::uint64_t& sum : sums) sum = read_number(at);
      on_row(cell, sums);
      const auto width = static_cast<int>(read(at, 1));
      for (int first = 0; first <= 2 * reach; first += group_size) {
        const int mask_width = (std::min(group_size, 2 * reach + 1 - first) + 7) / 8;
        for (std::uint64_t mask = read(at, mask_width); mask != 0; mask &= mask - 1) {
          on_jump(cell, first + std::countr_zero(mask), read(at, width));
        }
      }
    }
  }

  static void fields(auto& archive, auto& self) { archive(self.bytes); }

 private:
  std::uint64_t read(std::size_t& at, int width) const {
    std::uint64_t word = 0;
    std::memcpy(&word, &bytes[at], sizeof word);
    at += width;
    return word & ~std::uint64_t{0} >> (64 - 8 * width);
  }
  /// A number that comes after its own width.
  std::uint64_t read_number(std::size_t& at) const {
    return read(at, static_cast<int>(read(at, 1)));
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
