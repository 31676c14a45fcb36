#include "methods/how/estimator/residuals.hpp"

#include <cmath>

namespace qdos::methods::how {

namespace {

/// Earlier rounds were measured against the means of their day, which leaves a common offset.
void centre(std::vector<CellValues>& all, const auto& column_of, const auto& divisor_of) {
  const double scale = std::sqrt(replicas / (replicas - 1.0));
  std::vector<double> mean(column_of(all[0]).size());
  for (CellValues& values : all) {
    for (std::size_t cell = 0; cell < mean.size(); ++cell) {
      mean[cell] += column_of(values)[cell] / replicas;
    }
  }
  for (CellValues& values : all) {
    for (int cell = 0; cell < std::ssize(mean); ++cell) {
      double& value = column_of(values)[cell];
      value = scale * (value - mean[cell]) / divisor_of(cell);
    }
  }
}

}  // namespace

Residuals::Residuals(int cells, bool mirrored) : visitors(cells), excess(replicas) {
  for (CellValues& values : excess) {
    values.ln_omega.resize(cells);
    values.observables.assign(mirrored ? observable::mirrored : observable::unmirrored,
                              values.ln_omega);
  }
}

void Residuals::add(const std::vector<ReplicaTally>& tallies, const Counts& counts,
                    const Estimate& estimate) {
  const int reach = counts.reach();
  const std::size_t width = jump_count(reach);
  // For each cell and jump: what one flip adds to the imbalance of its target, and what one
  // snapshot adds on average. The source loses as much.
  std::vector<double> per_flip(counts.size() * width);
  std::vector<double> per_visit(counts.size() * width);
  counts.for_each_link([&](int low, int high) {
    if (!estimate.measured(low) || !estimate.measured(high)) return;
    const double back = share_of_reverse(counts, estimate.ln_omega, low, high);
    const auto set = [&](int from, int to, double share) {
      const std::size_t at = from * width + reach + to - from;
      per_flip[at] = share;
      per_visit[at] = share * counts.flips(from, to) / counts.visits(from);
      per_visit[from * width + reach] -= per_visit[at];
    };
    set(low, high, back);
    set(high, low, 1 - back);
  });

  // Padded by the reach at both ends, as a jump may leave the range; it adds nothing then.
  std::vector<std::vector<double>> padded(replicas, std::vector<double>(counts.size() + width));
  for (const ReplicaTally& each : tallies) {
    double* imbalance = padded.at(each.replica).data();
    std::vector<std::vector<double>>& observables = excess[each.replica].observables;
    const auto on_cell = [&](int cell, const Visits& theirs) {
      if (cell >= counts.size()) return;
      visitors[cell] |= ReplicaSet{1} << each.replica;
      const auto visits = static_cast<double>(theirs.count);
      const double* expected = &per_visit[cell * width];
      for (std::size_t jump = 0; jump < width; ++jump) {
        imbalance[cell + jump] -= visits * expected[jump];
      }
      for (int k = 0; k < std::ssize(observables); ++k) {
        observables[k][cell] += theirs.sum(k) - visits * counts.mean(cell, k);
      }
    };
    each.tally->for_each(reach, on_cell, [&](int cell, int jump, std::int64_t count) {
      if (cell >= counts.size()) return;
      const double amount = static_cast<double>(count) * per_flip[cell * width + jump];
      imbalance[cell + jump] += amount;
      imbalance[cell + reach] -= amount;
    });
  }
  for (int replica = 0; replica < replicas; ++replica) {
    for (int cell = 0; cell < counts.size(); ++cell) {
      excess[replica].ln_omega[cell] += padded[replica][cell + reach];
    }
  }
}

std::vector<CellValues> Residuals::deviations(const Counts& counts,
                                              const Estimate& estimate) const {
  std::vector<CellValues> result = excess;
  centre(
      result, [](CellValues & values) -> auto& { return values.ln_omega; },
      [](int) { return 1.0; });
  for (int k = 0; k < std::ssize(result[0].observables); ++k) {
    centre(
        result, [k](CellValues & values) -> auto& { return values.observables[k]; },
        [&counts](int cell) { return std::max(1.0, counts.visits(cell)); });
  }
  const Laplacian normal = response(counts, estimate);
  for (CellValues& values : result) normal.solve(values.ln_omega);
  return result;
}

}  // namespace qdos::methods::how
