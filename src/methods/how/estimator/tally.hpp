// What a walk records: for each cell, sums over snapshots of the state.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>
#include <span>
#include <utility>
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

  static void fields(auto& archive, auto& self) { archive(self.bytes, self.whole_flip); }
};

/// Goes through the visited cells of a tally, which must outlive it.
class TallyReader {
 public:
  static constexpr int past_the_end = std::numeric_limits<int>::max();

  TallyReader(const PackedTally& tally, int reach)
      : at_(tally.bytes.data()), end_(at_ + tally.bytes.size()), jumps_(jump_count(reach)) {
    find_cell();
  }

  /// The one to be read next.
  [[nodiscard]] int cell() const { return cell_; }
  /// Calls on_jump(index, count) for each jump seen, counting from the one of -reach cells.
  Visits read(const auto& on_jump) {
    Visits visits{read_number(), read_number(), read_number()};
    for (std::uint64_t mask = read_number(); mask != 0; mask &= mask - 1) {
      const int word = std::countr_zero(mask);
      visits.observed[word / 2] |=
          static_cast<__int128_t>(__uint128_t{read_number()} << 64 * (word % 2));
    }
    const int width = *at_++;
    for (int first = 0; first < jumps_; first += PackedTally::group_size) {
      const int mask_width = (std::min(PackedTally::group_size, jumps_ - first) + 7) / 8;
      for (std::uint64_t mask = read_word(mask_width); mask != 0; mask &= mask - 1) {
        on_jump(first + std::countr_zero(mask), static_cast<std::int64_t>(read_word(width)));
      }
    }
    find_cell();
    return visits;
  }

 private:
  void find_cell() {
    const bool more = std::cmp_greater(end_ - at_, PackedTally::padding);
    cell_ = more ? cell_ + static_cast<int>(read_number()) : past_the_end;
  }
  std::uint64_t read_word(int width) {
    std::uint64_t word = 0;
    std::memcpy(&word, at_, sizeof word);
    at_ += width;
    return word & ~std::uint64_t{0} >> (64 - 8 * width);
  }
  /// A number that comes after its own width.
  std::uint64_t read_number() { return read_word(*at_++); }

  const std::uint8_t* at_;
  const std::uint8_t* end_;
  int jumps_;
  int cell_ = 0;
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
