#include "methods/how/estimator/bulk.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace qdos::methods::how {

namespace {

/// The least number of flips, both up and down, of a state in the bulk.
constexpr double bulk_flips = 4;
/// A block is this many flips wide. So it holds a whole band of a mean field's spectrum, and no
/// link crosses it.
constexpr int block_flips = 2;

/// A block of cells in the bulk, and the fullest cell of its largest piece.
struct Block {
  Span cells;
  int anchor = 0;
};

class Tier {
 public:
  Tier(const Counts& counts, Pieces& pieces)
      : counts_(counts),
        pieces_(pieces),
        sizes_(counts.size()),
        leaders_(counts.size()),
        shifts_(counts.size()) {
    for (int cell = 0; cell < counts.size(); ++cell) {
      if (counts.visits(cell) > 0) ++sizes_[pieces.of[cell]];
    }
  }

  void tie() {
    const int width = block_flips * counts_.reach();
    std::vector<Block> stretch;
    for (int first = 0; first < counts_.size(); first += width) {
      const Span cells{first, std::min(first + width, counts_.size()) - 1};
      const PooledFlips flips(counts_, cells);
      if (!flips.visited()) continue;
      if (!flips.in_bulk()) {
        stretch.clear();
        continue;
      }
      const Block block{cells, anchor_of(cells, flips.slope())};
      std::optional<int>& leader = leaders_[pieces_.of[block.anchor]];
      if (!leader)
        leader = stretch.empty() ? pieces_.of[block.anchor] : follow(stretch.back(), block);
      stretch.push_back(block);
    }
    for (int cell = 0; cell < counts_.size(); ++cell) {
      pieces_.ln_omega[cell] = value(cell);
      pieces_.of[cell] = leaders_[pieces_.of[cell]].value_or(pieces_.of[cell]);
    }
  }

 private:
  [[nodiscard]] double value(int cell) const {
    return pieces_.ln_omega[cell] + shifts_[pieces_.of[cell]];
  }

  [[nodiscard]] int anchor_of(Span cells, double slope) const {
    const auto rank = [&](int cell) {
      return std::pair(counts_.visits(cell) > 0 ? sizes_[pieces_.of[cell]] : 0,
                       std::pair(pieces_.of[cell], value(cell) - slope * cell));
    };
    int anchor = cells.first;
    for (int cell = cells.first; cell <= cells.last; ++cell) {
      if (rank(cell) > rank(anchor)) anchor = cell;
    }
    return anchor;
  }

  /// Shifts the piece of the upper block, and the cells between the two, to go on from the lower
  /// one. Returns the piece that they join.
  int follow(const Block& low, const Block& high) {
    // The error of a slope counts for each cell of the gap, so a wider one takes more flips.
    const int extra = (high.cells.first - low.cells.last) / 2;
    const PooledFlips below(counts_, {low.cells.first - extra, low.cells.last});
    const PooledFlips above(counts_, {high.cells.first, high.cells.last + extra});
    const double slope = below.slope();
    const double bend = (above.slope() - slope) / (above.centre() - below.centre());
    const auto height = [&](int cell) {
      const double middle = (low.anchor + cell) / 2.0;
      return value(low.anchor) + (slope + bend * (middle - below.centre())) * (cell - low.anchor);
    };
    const int leader = leaders_[pieces_.of[low.anchor]].value_or(0);
    shifts_[pieces_.of[high.anchor]] = height(high.anchor) - pieces_.ln_omega[high.anchor];
    if (extra == 0) return leader;

    Span gap{low.cells.last + 1, high.cells.first - 1};
    while (counts_.visits(gap.first - 1) == 0) --gap.first;
    while (counts_.visits(gap.last + 1) == 0) ++gap.last;
    for (int cell = gap.first; cell <= gap.last; ++cell) {
      pieces_.ln_omega[cell] = height(cell);
      pieces_.of[cell] = leader;
    }
    return leader;
  }

  const Counts& counts_;
  Pieces& pieces_;
  // All by piece.
  std::vector<int> sizes_;
  std::vector<std::optional<int>> leaders_;
  std::vector<double> shifts_;
};

}  // namespace

PooledFlips::PooledFlips(const Counts& counts, Span cells)
    : reach_(counts.reach()), sums_(jump_count(reach_)) {
  for (int cell = std::max(cells.first, 0); cell <= std::min(cells.last, counts.size() - 1);
       ++cell) {
    if (counts.visits(cell) == 0) continue;
    visits_ += counts.visits(cell);
    cell_sum_ += counts.visits(cell) * cell;
    for (int k = 0; k <= 2 * reach_; ++k) sums_[k] += counts.sum(cell, column::jumps + k);
  }
}

double PooledFlips::mean(int least, int most) const {
  double sum = 0;
  for (int jump = least; jump <= most; ++jump) sum += sums_[reach_ + jump];
  return sum / visits_;
}

bool PooledFlips::in_bulk() const {
  return std::min(mean(-reach_, -1), mean(1, reach_)) >= bulk_flips;
}

// At the right slope, a walk under Barker's rule and flat weights does not drift. The drift falls
// as the slope rises. Unlike the odds of each jump against its opposite, it needs no two alike.
double PooledFlips::slope() const {
  constexpr int most_iterations = 40;
  constexpr double tolerance = 1e-4;
  double slope = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    double drift = 0;
    double response = std::numeric_limits<double>::min();
    for (int jump = -reach_; jump <= reach_; ++jump) {
      if (sums_[reach_ + jump] == 0) continue;
      const double accepted = 1 / (1 + std::exp(slope * jump));
      drift += sums_[reach_ + jump] * jump * accepted;
      response += sums_[reach_ + jump] * jump * jump * accepted * (1 - accepted);
    }
    const double step = std::clamp(drift / response, -1.0, 1.0);
    slope += step;
    if (std::abs(step) * reach_ < tolerance) break;
  }
  return slope;
}

void tie_bulk(const Counts& counts, Pieces& pieces) { Tier(counts, pieces).tie(); }

}  // namespace qdos::methods::how
