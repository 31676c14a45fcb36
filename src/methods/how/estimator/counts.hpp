// The tallies of all walks, pooled: the transition matrix between cells.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "methods/how/estimator/grid.hpp"
#include "methods/how/estimator/tally.hpp"

namespace qdos::methods::how {

/// The lowest and the highest of some energies.
struct Extent {
  Energy low = 0;
  Energy high = 0;

  [[nodiscard]] Energy width() const { return high - low; }
};

/// None if it has no width.
inline Span cells_within(const Grid& grid, Extent extent) {
  return extent.width() > 0 ? Span{grid.of(extent.low), grid.of(extent.high)} : Span{0, -1};
}

/// The numbers kept for a cell, in the order of a row.
namespace column {
constexpr int visits = 0;
constexpr int observables = 1;  ///< From here, the sum of each.
/// From here, for each jump from -reach to reach cells, how many flips would make it.
constexpr int jumps = observables + observable::count;
}  // namespace column

constexpr int row_size(int reach) { return column::jumps + jump_count(reach); }

/// Two cells with a flip seen between them.
struct Link {
  int low = 0;
  int high = 0;
};

/// Two independent parts of the tallies, of equal size. Their contrast is a sample of the noise.
enum class Half : std::int8_t { neither = 0, first = 1, second = -1 };

class Counts {
 public:
  Counts() = default;
  /// For the cells below `size`; tallies of others are ignored. Each cell of a block has all the
  /// counts of that block.
  Counts(int size, int reach, double leeway = 1, Blocks blocks = {})
      : size_(size), reach_(reach), leeway_(leeway), blocks_(std::move(blocks)) {
    for (int cell = 0; cell < size; ++cell) rows_.push_back(blocks_.row_of(cell));
    sums_.resize(static_cast<std::size_t>(row_count()) * row_size(reach));
    extremes_.resize(row_count());
  }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int reach() const { return reach_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  [[nodiscard]] int row_count() const { return rows_.empty() ? 0 : rows_.back() + 1; }
  [[nodiscard]] int row_of(int cell) const { return rows_[cell]; }
  /// The factor by which a fit may trust a cell more or less than its visits deserve; see Balance.
  [[nodiscard]] double leeway() const { return leeway_; }
  [[nodiscard]] double sum(int cell, int column) const { return sums_[index(cell, column)]; }
  double& sum(int cell, int column) { return sums_[index(cell, column)]; }
  [[nodiscard]] double visits(int cell) const { return sum(cell, column::visits); }
  /// Per snapshot; the cell must have been visited.
  [[nodiscard]] double mean(int cell, int observable) const {
    return sum(cell, column::observables + observable) / visits(cell);
  }
  /// The flips seen to lead from one cell to another within reach.
  [[nodiscard]] double flips(int from, int to) const {
    return sum(from, column::jumps + reach_ + to - from);
  }

  [[nodiscard]] bool has_halves() const { return !contrast_.empty(); }
  /// As they would be if the first half counted 1 + tilt times, and the second 1 - tilt times.
  [[nodiscard]] double visits(int cell, double tilt) const {
    return tilted(index(cell, column::visits), tilt);
  }
  [[nodiscard]] double flips(int from, int to, double tilt) const {
    return tilted(index(from, column::jumps + reach_ + to - from), tilt);
  }

  [[nodiscard]] bool knows_extent(int cell) const { return extremes_[rows_[cell]][1] != 0; }
  /// Of the states seen in a visited cell. All of the cell if the walkers did not record that, or
  /// if it lies in a block.
  [[nodiscard]] Extent extent(const Grid& grid, int cell) const {
    const auto [height, depth] = extremes_[rows_[cell]];
    const Energy low = grid.lower_edge(cell);
    const Energy end = grid.lower_edge(cell + 1);
    const bool seen = knows_extent(cell) && !blocks_.hold(cell);
    return seen ? Extent{end - depth, low + height} : Extent{low, end - 1};
  }

  /// Calls visit(low, high) for each pair of cells with a flip seen in either direction.
  void for_each_link(const auto& visit) const {
    for (int low = 0; low < size_; ++low) {
      for (int high = low + 1; high <= std::min(low + reach_, size_ - 1); ++high) {
        if (flips(low, high) + flips(high, low) > 0) visit(low, high);
      }
    }
  }

  void add(const PackedTally& tally, Half half = Half::neither);

  static void fields(auto& archive, auto& self) {
    archive(self.size_, self.reach_, self.leeway_, self.blocks_, self.rows_, self.sums_,
            self.contrast_, self.extremes_);
  }

 private:
  [[nodiscard]] std::size_t index(int cell, int column) const {
    return static_cast<std::size_t>(rows_[cell]) * row_size(reach_) + column;
  }
  [[nodiscard]] double tilted(std::size_t at, double tilt) const {
    return tilt == 0 ? sums_[at] : sums_[at] + tilt * contrast_[at];
  }

  int size_ = 0;
  int reach_ = 0;
  double leeway_ = 1;
  Blocks blocks_;
  std::vector<int> rows_;  // By cell.
  std::vector<double> sums_;
  std::vector<float> contrast_;  // The first half's visits and flips less the second's, if any.
  std::vector<std::array<Energy, 2>> extremes_;  // Height and depth, which a double would round.
};

}  // namespace qdos::methods::how
