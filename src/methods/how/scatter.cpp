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
  // For each cell and jump: the pull of one flip, and the mean pull of one snapshot's flips.
  std::vector<float> per_flip(counts.size() * width);
  std::vector<double> per_visit(counts.size() * width);
  counts.for_each_link([&](int low, int high) {
    if (!estimate.measured(low) || !estimate.measured(high)) return;
    const double back = share_of_reverse(counts, estimate.ln_omega, low, high);
    const auto set = [&](int from, int to, double share) {
      const std::size_t at = from * width + reach + to - from;
      per_flip[at] = static_cast<float>(share);
      per_visit[at] = per_flip[at] * counts.flips(from, to) / counts.visits(from);
    };
    set(low, high, back);
    set(high, low, 1 - back);
  });

  // Padded by the reach at both ends, as a jump may leave the range; it has no pull then.
  std::vector<std::vector<double>> pulls(replicas, std::vector<double>(counts.size() + width));
  for (const Walk& walk : walks) {
    Excess& excess = excess_.at(walk.replica);
    std::vector<double>& pull = pulls[walk.replica];
    walk.tally.for_each(row_size(reach), [&](int cell, int entry, std::uint64_t count) {
      if (cell >= counts.size()) return;
      const auto value = static_cast<double>(count);
      if (entry >= column::jumps) {
        const double amount = value * per_flip[cell * width + entry - column::jumps];
        pull[cell + entry - column::jumps] += amount;
        pull[cell + reach] -= amount;
      } else if (entry == column::visits) {
        visitors_[cell] |= 1U << walk.replica;
        double total = 0;
        for (std::size_t jump = 0; jump < width; ++jump) {
          pull[cell + jump] -= value * per_visit[cell * width + jump];
          total += per_visit[cell * width + jump];
        }
        pull[cell + reach] += value * total;
        excess.abs_m[cell] -= value * counts.mean(cell, column::abs_m);
        excess.mirror_abs_m[cell] -= value * counts.mean(cell, column::mirror_abs_m);
      } else if (entry != column::energy) {
        (entry == column::abs_m ? excess.abs_m : excess.mirror_abs_m)[cell] += value;
      }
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
