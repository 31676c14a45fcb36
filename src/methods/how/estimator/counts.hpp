// The tallies of all passes, pooled: the transition matrix between cells.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "methods/how/estimator/grid.hpp"
#include "methods/how/estimator/tally.hpp"

namespace qdos::methods::how {

/// Replicas share no random numbers and never trade states, so their scatter is an honest error
/// even where a walker's own history hides its slow modes.
constexpr int replicas = 32;

/// A bit for each replica.
using ReplicaSet = std::uint32_t;
static_assert(replicas <= std::numeric_limits<ReplicaSet>::digits);

/// The lowest and the highest of some energies.
struct Extent {
  Energy low = 0;
  Energy high = 0;

  [[nodiscard]] Energy width() const { return high - low; }
};

/// The numbers kept for a cell, in the order of a row.
namespace column {
constexpr int visits = 0;
constexpr int observables = 1;  ///< From here, the sum of each.
/// From here, for each jump from -reach to reach cells, how many flips would make it.
constexpr int jumps = observables + observable::count;
}  // namespace column

constexpr int row_size(int reach) { return column::jumps + jump_count(reach); }

/// What one window has added to the counts.
struct Exposure {
  Span cells = no_cells;  ///< From the lowest that it visited to the highest, in whole blocks.
  double visits = 0;
  double energy = 0;  ///< The sum over the visits of their cell's lower edge, from the origin.

  static void fields(auto& archive, auto& self) { archive(self.cells, self.visits, self.energy); }
};

class Counts {
 public:
  Counts() = default;
  /// For the cells below `size`; tallies of others are ignored. Each cell of a block has all the
  /// counts of that block.
  Counts(int size, int reach, double leeway = 1, Blocks blocks = {})
      : size_(size), reach_(reach), leeway_(leeway), blocks_(std::move(blocks)) {
    for (int cell = 0; cell < size; ++cell) rows_.push_back(blocks_.row_of(cell));
    sums_.resize(static_cast<std::size_t>(row_count()) * row_size(reach));
    contrast_.resize(sums_.size());
    extremes_.resize(row_count());
    visitors_.resize(row_count());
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

  [[nodiscard]] ReplicaSet visitors(int cell) const { return visitors_[rows_[cell]]; }
  /// Of the replicas that have added to the counts.
  [[nodiscard]] int replica_count() const { return std::popcount(replicas_); }
  /// By window.
  [[nodiscard]] const std::vector<Exposure>& exposures() const { return exposures_; }

  /// As they would be if half of the replicas counted 1 + tilt times, and the others 1 - tilt
  /// times.
  [[nodiscard]] double visits(int cell, double tilt) const {
    return tilted(index(cell, column::visits), tilt);
  }
  [[nodiscard]] double flips(int from, int to, double tilt) const {
    return tilted(index(from, column::jumps + reach_ + to - from), tilt);
  }

  /// Of the states seen in a visited cell. All of the cell if it lies in a block.
  [[nodiscard]] Extent extent(const Grid& grid, int cell) const {
    const auto [height, depth] = extremes_[rows_[cell]];
    const Energy low = grid.lower_edge(cell);
    const Energy end = grid.lower_edge(cell + 1);
    return blocks_.hold(cell) ? Extent{low, end - 1} : Extent{end - depth, low + height};
  }

  void add(const PackedTally& tally, int replica);
  void add(int window, Exposure exposure);

  static void fields(auto& archive, auto& self) {
    archive(self.size_, self.reach_, self.leeway_, self.blocks_, self.rows_, self.sums_,
            self.contrast_, self.extremes_, self.visitors_, self.replicas_, self.exposures_);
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
  std::vector<float> contrast_;  // The first half's visits and flips less the second's.
  std::vector<std::array<Energy, 2>> extremes_;  // Height and depth, which a double would round.
  std::vector<ReplicaSet> visitors_;
  ReplicaSet replicas_ = 0;
  std::vector<Exposure> exposures_;
};

}  // namespace qdos::methods::how
