// The tallies of all walks, pooled: the transition matrix between cells.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "methods/how/tally.hpp"

namespace qdos::methods::how {

class Counts {
 public:
  Counts() = default;
  /// For the cells below `size`; tallies of others are ignored.
  Counts(int size, int reach)
      : size_(size), reach_(reach), sums_(static_cast<std::size_t>(size) * row_size(reach)) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int reach() const { return reach_; }
  [[nodiscard]] double sum(int cell, int column) const { return sums_[index(cell, column)]; }
  [[nodiscard]] double visits(int cell) const { return sum(cell, column::visits); }
  /// Per snapshot; the cell must have been visited.
  [[nodiscard]] double mean(int cell, int column) const { return sum(cell, column) / visits(cell); }
  /// The flips seen to lead from one cell to another within reach.
  [[nodiscard]] double flips(int from, int to) const {
    return sum(from, column::jumps + reach_ + to - from);
  }

  /// Calls visit(low, high) for each pair of cells with a flip seen in either direction.
  void for_each_link(const auto& visit) const {
    for (int low = 0; low < size_; ++low) {
      for (int high = low + 1; high <= std::min(low + reach_, size_ - 1); ++high) {
        if (flips(low, high) + flips(high, low) > 0) visit(low, high);
      }
    }
  }

  void add(const PackedTally& tally) {
    tally.for_each(
        reach_,
        [this](int cell, const auto& sums) {
          if (cell >= size_) return;
          for (int k = 0; k < column::jumps; ++k)
            sums_[index(cell, k)] += static_cast<double>(sums[k]);
        },
        [this](int cell, int jump, std::int64_t count) {
          if (cell < size_) sums_[index(cell, column::jumps + jump)] += static_cast<double>(count);
        });
  }

  /// Forgets the cells from `size` on.
  void truncate(int size) {
    size_ = std::min(size_, size);
    sums_.resize(index(size_, 0));
  }

  static void fields(auto& archive, auto& self) { archive(self.size_, self.reach_, self.sums_); }

 private:
  [[nodiscard]] std::size_t index(int cell, int column) const {
    return static_cast<std::size_t>(cell) * row_size(reach_) + column;
  }

  int size_ = 0;
  int reach_ = 0;
  std::vector<double> sums_;
};

}  // namespace qdos::methods::how
