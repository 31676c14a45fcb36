#include "qdos/parallel/placement.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "qdos/task/random.hpp"

namespace qdos::parallel {
namespace {

using Cuts = std::vector<std::size_t>;

double sum(const std::vector<double>& costs, std::size_t first, std::size_t end) {
  return std::accumulate(costs.data() + first, costs.data() + end, 0.0);
}

/// The cheapest dearest block, by trying every cut.
double best_possible(const std::vector<double>& costs, std::size_t first, int ranks) {
  double best = sum(costs, first, costs.size());
  for (std::size_t cut = first + 1; ranks > 1 && cut < costs.size(); ++cut) {
    best = std::min(best, std::max(sum(costs, first, cut), best_possible(costs, cut, ranks - 1)));
  }
  return best;
}

TEST(Placement, NoOtherCutsGiveACheaperDearestBlock) {
  task::Random random(1, {});
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<double> costs(random.below(11));
    for (double& cost : costs) cost = random.below(5) == 0 ? 0 : std::exp(5 * random.uniform());
    const int ranks = 1 + random.below(6);
    const Cuts cuts = place(costs, ranks);
    ASSERT_EQ(cuts.size(), ranks + 1U);
    ASSERT_EQ(cuts.front(), 0U);
    ASSERT_EQ(cuts.back(), costs.size());
    ASSERT_TRUE(std::ranges::is_sorted(cuts));
    double dearest = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      dearest = std::max(dearest, sum(costs, cuts[rank], cuts[rank + 1]));
    }
    EXPECT_NEAR(dearest, best_possible(costs, 0, ranks), 1e-5 * dearest) << "trial " << trial;
  }
}

TEST(Placement, EqualTasksSpreadEvenlyOverThousandsOfRanks) {
  for (const double cost : {0.0, 0.1}) {
    const Cuts cuts = place(std::vector(50'000, cost), 4096);
    for (std::size_t rank = 0; rank < 4096; ++rank) {
      EXPECT_NEAR(static_cast<double>(cuts[rank + 1] - cuts[rank]), 12.5, 0.5);
    }
  }
}

TEST(Placement, WithRanksToSpareEachTaskGetsItsOwn) {
  EXPECT_EQ(place(std::vector{2.0, 2.0, 2.0}, 5), (Cuts{0, 1, 2, 3, 3, 3}));
  EXPECT_EQ(place(std::vector{7.0}, 3), (Cuts{0, 1, 1, 1}));
}

}  // namespace
}  // namespace qdos::parallel
