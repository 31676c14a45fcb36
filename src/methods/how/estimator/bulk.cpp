#include "methods/how/estimator/bulk.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace qdos::methods::how {

namespace {

/// The least number of flips, both up and down, of a state in the bulk.
constexpr double bulk_flips = 4;
/// A block is this many flips wide. So it holds a whole band of a mean field's spectrum, and no
/// link crosses it.
constexpr int block_flips = 2;

/// With this many visits to a visited cell, the fit shows a block's bands and gaps.
constexpr double visits_for_structure = 20;

/// A block of cells in the bulk, and the fullest cell of its largest piece.
struct Block {
  Span cells;
  int anchor = 0;
};

/// The rise of ln Ω from one visited block to the next, whose slope changes evenly between them.
class Ramp {
 public:
  // The error of a slope counts for each cell of the gap, so a wider one takes more flips.
  Ramp(const Counts& counts, Span low, Span high) {
    const int extra = (high.first - low.last) / 2;
    const PooledFlips below(counts, {low.first - extra, low.last});
    const PooledFlips above(counts, {high.first, high.last + extra});
    origin_ = below.centre();
    slope_ = below.slope();
    bend_ = (above.slope() - slope_) / (above.centre() - origin_);
  }

  [[nodiscard]] double rise(int from, int to) const {
    return (slope_ + bend_ * ((from + to) / 2.0 - origin_)) * (to - from);
  }

 private:
  double origin_;
  double slope_;
  double bend_;
};

/// The visited blocks of each unbroken stretch of the bulk.
std::vector<std::vector<Span>> bulk_stretches(const Counts& counts) {
  const int width = block_flips * counts.reach();
  std::vector<std::vector<Span>> stretches(1);
  for (int first = 0; first < counts.size(); first += width) {
    const Span cells{first, std::min(first + width, counts.size()) - 1};
    const PooledFlips flips(counts, cells);
    if (!flips.visited()) continue;
    if (flips.in_bulk()) {
      stretches.back().push_back(cells);
    } else if (!stretches.back().empty()) {
      stretches.emplace_back();
    }
  }
  if (stretches.back().empty()) stretches.pop_back();
  return stretches;
}

/// How far the fullest visited cell of a block lies above the line.
double excess_of(const Counts& counts, const Estimate& estimate, Span cells, const auto& line) {
  double excess = ln_zero;
  for (int cell = cells.first; cell <= cells.last; ++cell) {
    if (counts.visits(cell) > 0) excess = std::max(excess, estimate.ln_omega[cell] - line(cell));
  }
  return excess;
}

bool shows_structure(const Counts& counts, Span cells) {
  double surplus = 0;
  for (int cell = cells.first; cell <= cells.last; ++cell) {
    if (counts.visits(cell) > 0) surplus += counts.visits(cell) - visits_for_structure;
  }
  return surplus >= 0;
}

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
    for (const std::vector<Span>& stretch : bulk_stretches(counts_)) {
      Block last;
      for (const Span cells : stretch) {
        const Block block{cells, anchor_of(cells, PooledFlips(counts_, cells).slope())};
        const int piece = pieces_.of[block.anchor];
        if (!leaders_[piece])
          leaders_[piece] = cells == stretch.front() ? piece : follow(last, block);
        last = block;
      }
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
    const Ramp ramp(counts_, low.cells, high.cells);
    const auto height = [&](int cell) { return value(low.anchor) + ramp.rise(low.anchor, cell); };
    const int leader = leaders_[pieces_.of[low.anchor]].value_or(0);
    shifts_[pieces_.of[high.anchor]] = height(high.anchor) - pieces_.ln_omega[high.anchor];
    if (high.cells.first == low.cells.last + 1) return leader;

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

void follow_slopes(const Counts& counts, Estimate& estimate) {
  double shift = 0;  // Of the last block, which the cells beyond it share.
  int next = 0;
  const auto shift_until = [&](int end) {
    for (; next < end; ++next) estimate.ln_omega[next] += shift;
  };
  for (const std::vector<Span>& stretch : bulk_stretches(counts)) {
    shift_until(stretch.front().last + 1);
    double height = 0;  // Of the line, at the end of the last block.
    for (std::size_t k = 1; k < stretch.size(); ++k) {
      const Span low = stretch[k - 1];
      const Span high = stretch[k];
      const Ramp ramp(counts, low, high);
      const auto line = [&](int cell) { return height + ramp.rise(low.last, cell); };
      if (k == 1) height = excess_of(counts, estimate, low, line);
      shift = -excess_of(counts, estimate, high, line);
      for (const int end = shows_structure(counts, high) ? high.first : high.last + 1; next < end;
           ++next) {
        estimate.ln_omega[next] = line(next);
        estimate.knowledge[next] = std::max(estimate.knowledge[next], Knowledge::supposed);
      }
      for (; next <= high.last; ++next) {
        estimate.ln_omega[next] = std::min(estimate.ln_omega[next] + shift, line(next));
      }
      height = line(high.last);
    }
  }
  shift_until(estimate.size());
}

}  // namespace qdos::methods::how
