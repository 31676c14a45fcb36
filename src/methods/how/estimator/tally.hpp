// What a walk records: for each cell, sums over snapshots of the state.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "methods/how/estimator/observables.hpp"
#include "qdos/task/archive.hpp"

namespace qdos::methods::how {

/// The snapshots of one cell, apart from their flips.
struct Visits {
  std::uint64_t count = 0;
  std::uint64_t height = 0;  ///< The greatest above the cell's lower edge.
  std::uint64_t depth = 0;   ///< The greatest below its upper edge.
  Observed observed{};

  /// Enters one at this height in a cell of this width.
  void add(std::uint64_t its_height, std::uint64_t width) {
    ++count;
    observed[observable::height] += its_height;
    height = std::max(height, its_height);
    depth = std::max(depth, width - its_height);
  }
  void add(const Visits& other) {
    count += other.count;
    height = std::max(height, other.height);
    depth = std::max(depth, other.depth);
    for (int k = 0; k < observable::count; ++k) observed[k] += other.observed[k];
  }
  [[nodiscard]] double sum(int observable) const {
    // The short conversion is far quicker.
    const auto low = static_cast<std::int64_t>(observed[observable]);
    return low == observed[observable] ? static_cast<double>(low)
                                       : static_cast<double>(observed[observable]);
  }
};

/// The jumps from -reach to reach cells.
constexpr int jump_count(int reach) { return 2 * reach + 1; }

/// A tally as it travels. Most jumps are never seen, and the root must read all the others between
/// rounds. So a cell's jumps go in groups of 64, each a mask of the counts that are not zero
/// followed by those counts, all in one width; that decodes without a branch for each. Its
/// observables follow such a mask too, with two bits for each.
struct PackedTally {
  static constexpr int group_size = 64;
  static constexpr std::size_t padding = 8;  ///< At the end, so that whole words can be loaded.
  static_assert(2 * observable::count <= group_size);

  task::Bytes bytes;
  int whole_flip = 1;  ///< The count that stands for one flip; a power of two.

  /// For each visited cell in turn, calls on_cell(cell, visits), then on_jump(cell, index, count)
  /// for each jump seen, counting from the one of -reach cells.
  void for_each(int reach, const auto& on_cell, const auto& on_jump) const {
    int cell = 0;
    for (std::size_t at = 0; at + padding < bytes.size();) {
      cell += static_cast<int>(read_number(at));
      Visits visits{read_number(at), read_number(at), read_number(at)};
      for (std::uint64_t mask = read_number(at); mask != 0; mask &= mask - 1) {
        const int word = std::countr_zero(mask);
        visits.observed[word / 2] |=
            static_cast<__int128_t>(__uint128_t{read_number(at)} << 64 * (word % 2));
      }
      on_cell(cell, visits);
      const auto width = static_cast<int>(read(at, 1));
      for (int first = 0; first < jump_count(reach); first += group_size) {
        const int mask_width = (std::min(group_size, jump_count(reach) - first) + 7) / 8;
        for (std::uint64_t mask = read(at, mask_width); mask != 0; mask &= mask - 1) {
          on_jump(cell, first + std::countr_zero(mask), read(at, width));
        }
      }
    }
  }

  static void fields(auto& archive, auto& self) { archive(self.bytes, self.whole_flip); }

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
  /// For the cells [first_cell, last_cell], holding what was saved.
  Tally(int first_cell, int last_cell, int reach, const PackedTally& saved);

  /// It must hold no other cells, and count a flip alike.
  void add(const PackedTally& other);
  Visits& visits(int cell) { return visits_[cell - first_cell_]; }
  /// For each jump from -reach cells on, how many flips would make it, times whole_flip.
  std::span<std::uint64_t> jumps(int cell) {
    return {&jumps_[static_cast<std::size_t>(cell - first_cell_) * jump_count_], jump_count_};
  }
  [[nodiscard]] PackedTally pack() const;

 private:
  int first_cell_;
  int whole_flip_;
  std::size_t jump_count_;
  std::vector<Visits> visits_;
  std::vector<std::uint64_t> jumps_;
};

}  // namespace qdos::methods::how
