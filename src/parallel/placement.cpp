#include "qdos/parallel/placement.hpp"

#include <algorithm>
#include <numeric>

namespace qdos::parallel {
namespace {

/// Entry k is the cost of the tasks before k. Free tasks weigh a little, so that they spread too.
std::vector<double> running_costs(std::span<const double> costs) {
  const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
  const double least = total > 0 ? 1e-6 * total / static_cast<double>(costs.size()) : 1;
  std::vector<double> sums{0};
  for (const double cost : costs) sums.push_back(sums.back() + std::max(cost, least));
  return sums;
}

/// The cuts when ranks, from the last one down, each take all that fits under `bound`. Every task
/// has found a rank if the first cut is 0.
std::vector<std::size_t> earliest_cuts(const std::vector<double>& sums, int ranks, double bound) {
  std::vector<std::size_t> cuts(static_cast<std::size_t>(ranks) + 1, sums.size() - 1);
  for (int rank = ranks - 1; rank >= 0; --rank) {
    cuts[rank] = std::ranges::lower_bound(sums, sums[cuts[rank + 1]] - bound) - sums.begin();
  }
  return cuts;
}

double lowest_bound(const std::vector<double>& sums, int ranks) {
  double low = sums.back() / ranks;
  double high = sums.back();
  while (high - low > 1e-9 * high) {
    const double middle = (low + high) / 2;
    (earliest_cuts(sums, ranks, middle).front() == 0 ? high : low) = middle;
  }
  return high;
}

}  // namespace

std::vector<std::size_t> place(std::span<const double> costs, int ranks) {
  const std::vector<double> sums = running_costs(costs);
  const double bound = lowest_bound(sums, ranks);
  const auto last_within = [&](double sum) -> std::size_t {
    return std::ranges::upper_bound(sums, sum) - sums.begin() - 1;
  };
  std::vector<std::size_t> cuts = earliest_cuts(sums, ranks, bound);
  for (int rank = 1; rank < ranks; ++rank) {
    const double start = sums[cuts[rank - 1]];
    const double fair_end = start + (sums.back() - start) / (ranks - rank + 1);
    std::size_t fair = last_within(fair_end);
    // To the nearest cut, but one task at least, so that a lone task stays on the root.
    if (fair + 1 < sums.size() &&
        (fair == cuts[rank - 1] || sums[fair] + sums[fair + 1] < 2 * fair_end)) {
      ++fair;
    }
    cuts[rank] = std::max(cuts[rank], std::min(fair, last_within(start + bound)));
  }
  return cuts;
}

}  // namespace qdos::parallel
