// What a pass records: for each cell, sums over snapshots of the state.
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
#include "task/archive.hpp"

namespace qdos::methods::how {

/// The snapshots of one cell, apart from their flips.
struct Visits {
  std::uint64_t count = 0;
  std::uint64_t height = 0;  ///< The greatest above the cell's lower edge.
  std::uint64_t depth = 0;   ///< The greatest below its upper edge.
  Observed observed{};

  /// Enters one at this height in a cell of this width, `times` over.
  void add(std::uint64_t its_height, std::uint64_t width, std::int64_t times) {
    count += times;
    observed[observable::height] += __int128_t{times} * its_height;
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
  /// The count that stands for a snapshot of weight 1. Whole numbers add up exactly in any order.
  static constexpr int whole_visit = 1024;
  static constexpr int group_size = 64;
  static constexpr std::size_t padding = 8;  ///< At the end, so that whole words can be loaded.
  static_assert(2 * observable::count <= group_size);

  task::Bytes bytes;
  int reach = 0;
  int whole_flip = 1;  ///< The count of a flip over that of its snapshot; a power of two.

  static void fields(auto& archive, auto& self) {
    archive(self.bytes, self.reach, self.whole_flip);
  }
};

/// Goes through the visited cells of a tally, which must outlive it.
class TallyReader {
 public:
  static constexpr int past_the_end = std::numeric_limits<int>::max();

  explicit TallyReader(const PackedTally& tally)
      : at_(tally.bytes.data()), end_(at_ + tally.bytes.size()), jumps_(jump_count(tally.reach)) {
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

/// A cell takes room only once it is visited.
class Tally {
 public:
  struct Row {
    Visits visits;
    /// For each jump from -reach cells on, how many flips would make it, times whole_flip.
    std::vector<std::uint64_t> jumps;
  };

  explicit Tally(const PackedTally& saved);

  /// It must count alike.
  void add(const PackedTally& other);
  /// Valid until the next call.
  Row& at(int cell) {
    return cell < std::ssize(places_) && places_[cell] >= 0 ? rows_[places_[cell]] : open(cell);
  }
  [[nodiscard]] PackedTally pack() const;

 private:
  Row& open(int cell);

  PackedTally blank_;
  std::vector<int> places_;  // By cell, that of its row or else -1.
  std::vector<Row> rows_;
};

}  // namespace qdos::methods::how
