#include "methods/how/estimator/residuals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "methods/how/estimator/balance.hpp"

namespace qdos::methods::how {

namespace {

/// Earlier rounds were measured against the means of their day, which leaves a common offset.
template <class Value>
ByReplica centred(const std::array<Value, replicas>& values, double divisor) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / replicas;
  const double scale = std::sqrt(replicas / (replicas - 1.0)) / divisor;
  ByReplica result;
  for (int r = 0; r < replicas; ++r) result[r] = scale * (values[r] - mean);
  return result;
}

/// For each cell in a span and each jump: what one flip adds to the imbalance of its target, and
/// what one snapshot adds on average. The source loses as much. A piece that is cut off counts too,
/// since its tallies will once it is linked.
struct Influence {
  Span cells{0, -1};
  std::vector<double> per_flip;
  std::vector<double> per_visit;

  void cover(Span span, const Counts& counts, const Balance& balance, const Estimate& estimate,
             const std::vector<int>& pieces) {
    if (cells.first <= span.first && span.last <= cells.last) return;
    cells = span;
    const int reach = counts.reach();
    const std::size_t width = jump_count(reach);
    per_flip.assign(cells.size() * width, 0);
    per_visit.assign(cells.size() * width, 0);
    for (int from = cells.first; from <= cells.last; ++from) {
      const std::size_t row = (from - cells.first) * width + reach;
      const int last = std::min(from + reach, counts.size() - 1);
      for (int to = std::max(0, from - reach); to <= last; ++to) {
        if (to == from || counts.flips(from, to) == 0 || pieces[to] != pieces[from]) continue;
        const std::size_t at = row + to - from;
        per_flip[at] = balance.scale(from) * balance.share_of_reverse(estimate.ln_omega, from, to);
        per_visit[at] = per_flip[at] * counts.flips(from, to) / counts.visits(from);
        per_visit[row] -= per_visit[at];
      }
    }
  }
};

/// A block's errors count only in sums over many, so its neighbours' visitors serve it as well.
Span with_neighbours(const Counts& counts, int cell) {
  const Blocks& blocks = counts.blocks();
  if (!blocks.hold(cell)) return {cell, cell};
  const int block = blocks.index_of(cell);
  return {blocks[std::max(0, block - 1)].first,
          std::min(blocks[std::min(block + 1, blocks.count() - 1)].last, counts.size() - 1)};
}

}  // namespace

Residuals::Residuals(const Counts& counts, bool mirrored)
    : visitors(counts.size()),
      imbalance(counts.size()),
      excess(mirrored ? observable::mirrored : observable::unmirrored) {
  for (auto& by_row : excess) by_row.resize(counts.row_count());
}

void Residuals::add(const std::vector<ReplicaTally>& tallies, const Counts& counts,
                    const Estimate& estimate) {
  const int reach = counts.reach();
  const std::size_t width = jump_count(reach);
  const Balance balance(counts);
  const std::vector<int> pieces = find_pieces(counts);
  Influence influence;
  std::vector<double> padded;  // By the reach at both ends.
  for (const ReplicaTally& each : tallies) {
    const Span cells{each.cells.first, std::min(each.cells.last, counts.size() - 1)};
    if (cells.size() <= 0) continue;
    influence.cover(cells, counts, balance, estimate, pieces);
    padded.assign(cells.size() + width, 0);
    const auto row_of = [&](int cell) { return (cell - influence.cells.first) * width; };
    Span sharing;  // The cells of the row that is being read.
    const auto on_cell = [&](int cell, const Visits& theirs) {
      sharing = {cell, std::min(counts.blocks().around(cell).last, cells.last)};
      if (cell > cells.last) return;
      const Span near = with_neighbours(counts, cell);
      for (int at = near.first; at <= near.last; ++at)
        visitors[at] |= ReplicaSet{1} << each.replica;
      const auto visits = static_cast<double>(theirs.count);
      for (int at = cell; at <= sharing.last; ++at) {
        const double* expected = &influence.per_visit[row_of(at)];
        double* targets = &padded[at - cells.first];
        for (std::size_t jump = 0; jump < width; ++jump) targets[jump] -= visits * expected[jump];
      }
      for (int k = 0; k < std::ssize(excess); ++k) {
        excess[k][counts.row_of(cell)][each.replica] +=
            static_cast<float>(theirs.sum(k) - visits * counts.mean(cell, k));
      }
    };
    const double flip = 1.0 / each.tally->whole_flip;
    each.tally->for_each(reach, on_cell, [&](int, int jump, std::int64_t count) {
      for (int at = sharing.first; at <= sharing.last; ++at) {
        const double amount =
            flip * static_cast<double>(count) * influence.per_flip[row_of(at) + jump];
        padded[at - cells.first + jump] += amount;
        padded[at - cells.first + reach] -= amount;
      }
    });
    const int last = std::min(cells.last + reach, counts.size() - 1);
    for (int cell = std::max(0, cells.first - reach); cell <= last; ++cell) {
      imbalance[cell][each.replica] += padded[cell - cells.first + reach];
    }
  }
}

Deviations::Deviations(const Residuals& residuals, const Counts& counts, const Estimate& estimate)
    : residuals_(residuals), counts_(counts) {
  ln_omega_.reserve(residuals.imbalance.size());
  for (const ByReplica& values : residuals.imbalance) ln_omega_.push_back(centred(values, 1));
  response(counts, estimate).solve(ln_omega_);
}

ByReplica Deviations::observable(int cell, int observable) const {
  return centred(residuals_.excess[observable][counts_.row_of(cell)],
                 std::max(1.0, counts_.visits(cell)));
}

}  // namespace qdos::methods::how
