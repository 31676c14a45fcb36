#include "methods/how/scatter.hpp"

#include <cmath>

namespace qdos::methods::how {

Scatter::Scatter(int cells)
    : visitors_(cells),
      excess_(replicas, {std::vector<double>(cells), std::vector<double>(cells),
                         std::vector<double>(cells)}) {}

void Scatter::add(const std::vector<Walk>& walks, const Counts& counts, const Estimate& estimate) {
  const int reach = counts.reach();
  const std::size_t width = 2 * reach + 1;
  // For each cell and jump: the pull of one flip on its target, and the mean pull of one snapshot.
  // The source is pulled back by as much.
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

  // Padded by the reach at both ends, as a jump may leave the range; it has no pull then.
  std::vector<std::vector<double>> pulls(replicas, std::vector<double>(counts.size() + width));
  for (const Walk& walk : walks) {
    Excess& excess = excess_.at(walk.replica);
    double* pull = pulls[walk.replica].data();
    const auto on_row = [&](int cell, const auto& sums) {
      if (cell >= counts.size()) return;
      visitors_[cell] |= 1U << walk.replica;
      const auto visits = static_cast<double>(sums[column::visits]);
      const double* expected = &per_visit[cell * width];
      for (std::size_t jump = 0; jump < width; ++jump) pull[cell + jump] -= visits * expected[jump];
      const auto above_mean = [&](int column) {
        return static_cast<double>(sums[column]) - visits * counts.mean(cell, column);
      };
      excess.abs_m[cell] += above_mean(column::abs_m);
      excess.mirror_abs_m[cell] += above_mean(column::mirror_abs_m);
    };
    walk.tally.for_each(reach, on_row, [&](int cell, int jump, std::int64_t count) {
      if (cell >= counts.size()) return;
      const double amount = static_cast<double>(count) * per_flip[cell * width + jump];
      pull[cell + jump] += amount;
      pull[cell + reach] -= amount;
    });
  }
  for (int replica = 0; replica < replicas; ++replica) {
    for (int cell = 0; cell < counts.size(); ++cell) {
      excess_[replica].pull[cell] += pulls[replica][cell + reach];
    }
  }
}

std::vector<CellDeviation> Scatter::deviations(const Counts& counts,
                                               const Estimate& estimate) const {
  const Laplacian normal = response(counts, estimate);
  const double scale = std::sqrt(replicas / (replicas - 1.0));
  // Earlier rounds were measured against the means of their day, which leaves a common offset.
  const auto centred = [&](auto member, bool per_visit) {
    std::vector<double> mean(counts.size());
    for (const Excess& excess : excess_) {
      for (int cell = 0; cell < counts.size(); ++cell) mean[cell] += (excess.*member)[cell];
    }
    return [=, &counts, this](int replica) {
      std::vector<double> values(counts.size());
      for (int cell = 0; cell < counts.size(); ++cell) {
        values[cell] = scale * ((excess_[replica].*member)[cell] - mean[cell] / replicas) /
                       (per_visit ? std::max(1.0, counts.visits(cell)) : 1.0);
      }
      return values;
    };
  };
  const auto pull = centred(&Excess::pull, false);
  const auto abs_m = centred(&Excess::abs_m, true);
  const auto mirror_abs_m = centred(&Excess::mirror_abs_m, true);
  std::vector<CellDeviation> deviations;
  for (int replica = 0; replica < replicas; ++replica) {
    deviations.push_back({pull(replica), abs_m(replica), mirror_abs_m(replica)});
    normal.solve(deviations.back().ln_omega);
  }
  return deviations;
}

}  // namespace qdos::methods::how
