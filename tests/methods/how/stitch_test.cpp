#include "methods/how/estimator/stitch.hpp"

#include <gtest/gtest.h>

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/poisson_distribution.hpp>

#include "methods/how/estimator/residuals.hpp"

namespace qdos::methods::how {
namespace {

/// Free spins: n of N are down in C(N, n) states, each with N - n flips up and n down.
void add_free_spins(Counts& counts, int spins, Span cells) {
  Tally tally(cells.first, cells.last, 1, {});
  for (int down = cells.first; down <= cells.last; ++down) {
    const std::uint64_t visits = 1 + down * down * 100;
    tally.visits(down).count = visits;
    tally.jumps(down)[0] = visits * down;
    tally.jumps(down)[2] = visits * (spins - down);
  }
  counts.add(tally.pack());
}

TEST(Stitch, OverlappingTalliesGiveTheBinomialCoefficients) {
  Counts counts(2001, 1);
  add_free_spins(counts, 2000, {0, 1200});
  add_free_spins(counts, 2000, {900, 2000});
  const Estimate estimate = stitch(counts, {}, Fit::final);
  for (int n = 0; n <= 2000; ++n) {
    ASSERT_TRUE(estimate.measured(n));
    EXPECT_NEAR(estimate.ln_omega[n] - estimate.ln_omega[0],
                std::lgamma(2001) - std::lgamma(n + 1) - std::lgamma(2001 - n), 1e-8);
  }
}

// Ω grows tenfold from cell to cell, and each link is crossed about 200 times up and 20 times down.
TEST(Stitch, FewCountsDoNotMakeLnOmegaRiseTooFast) {
  constexpr int links = 20000;
  boost::random::mt19937 random(1);
  const boost::random::poisson_distribution<int> up(100);
  const boost::random::poisson_distribution<int> down(10);
  Counts halved(links + 1, 1);
  Counts pooled(links + 1, 1);
  for (const Half half : {Half::first, Half::second}) {
    Tally tally(0, links, 1, {});
    for (int cell = 0; cell <= links; ++cell) {
      tally.visits(cell).count = 1;
      tally.jumps(cell)[0] = cell > 0 ? down(random) : 0;
      tally.jumps(cell)[2] = cell < links ? up(random) : 0;
    }
    halved.add(tally.pack(), half);
    pooled.add(tally.pack());
  }
  const auto misfit = [](const Counts& counts) {
    const Estimate estimate = stitch(counts, {}, Fit::final);
    const double rise = estimate.ln_omega[links] - estimate.ln_omega[0];
    return (rise - links * std::log(10)) / std::sqrt(links * (1 / 200.0 + 1 / 20.0));
  };
  EXPECT_GT(misfit(pooled), 10);
  EXPECT_NEAR(misfit(halved), 0, 3);
}

TEST(Stitch, CellsBeyondAGapAreKnownToExistButNotMeasured) {
  Counts counts(21, 1);
  add_free_spins(counts, 20, {0, 11});
  add_free_spins(counts, 20, {17, 20});
  const Estimate estimate = stitch(counts, {}, Fit::final);
  EXPECT_TRUE(estimate.measured(11));
  EXPECT_EQ(estimate.knowledge[12], Knowledge::guessed);
  EXPECT_EQ(estimate.knowledge[14], Knowledge::unseen);
  EXPECT_EQ(estimate.knowledge[18], Knowledge::guessed);
}

TEST(Stitch, TheNoiseOfAPieceThatWasCutOffCountsOnceItIsLinked) {
  Counts counts(21, 1);
  add_free_spins(counts, 20, {0, 11});
  std::vector<PackedTally> packed;
  for (int replica = 0; replica < replicas; ++replica) {
    Tally tally(17, 18, 1, {});
    tally.visits(17).count = tally.visits(18).count = 1;
    tally.jumps(17)[2] = replica % 2 == 0 ? 900 : 1100;
    tally.jumps(18)[0] = 1000;
    counts.add(packed.emplace_back(tally.pack()));
  }
  Residuals residuals(counts, false);
  const Estimate cut_off = stitch(counts, {}, Fit::final);
  ASSERT_FALSE(cut_off.measured(17));
  for (int r = 0; r < replicas; ++r) residuals.add({{r, &packed[r]}}, counts, cut_off);

  add_free_spins(counts, 20, {12, 16});
  Tally bridge(17, 17, 1, {});
  bridge.visits(17).count = 1;
  bridge.jumps(17)[0] = 17;
  counts.add(bridge.pack());
  const Estimate linked = stitch(counts, {}, Fit::final);
  ASSERT_TRUE(linked.measured(18));
  const Deviations deviations(residuals, counts, linked);
  double variance = 0;
  for (int r = 0; r < replicas; ++r) {
    variance += std::pow(deviations.ln_omega(18)[r] - deviations.ln_omega(17)[r], 2);
  }
  // The flips up scatter by a tenth from replica to replica.
  EXPECT_NEAR(std::sqrt(variance), 0.1 / std::sqrt(replicas - 1), 0.001);
}

TEST(Stitch, APieceThatIsCutOffNearAnEndKeepsItsOwnShapeAndItsOldHeight) {
  Counts whole(41, 1);
  add_free_spins(whole, 40, {0, 40});
  Estimate before = stitch(whole, {}, Fit::final);
  const std::vector<double> truth = before.ln_omega;
  before.ln_omega[2] -= 30;
  Counts counts(41, 1);
  add_free_spins(counts, 40, {0, 3});
  add_free_spins(counts, 40, {12, 40});
  const Estimate estimate = stitch(counts, before, Fit::final);
  for (const int cell : {0, 2, 3, 9}) {
    EXPECT_EQ(estimate.knowledge[cell], Knowledge::guessed);
    EXPECT_NEAR(estimate.ln_omega[cell] - estimate.ln_omega[20], truth[cell] - truth[20], 1e-6)
        << cell;
  }
}

TEST(Stitch, AGapIsBridgedByTheSlopesAtItsEdges) {
  Counts counts(401, 1);
  add_free_spins(counts, 400, {20, 60});
  add_free_spins(counts, 400, {80, 400});
  const Estimate estimate = stitch(counts, {}, Fit::rough);
  const auto ln_choices = [](int n) { return -std::lgamma(n + 1) - std::lgamma(401 - n); };
  EXPECT_NEAR(estimate.ln_omega[90] - estimate.ln_omega[50], ln_choices(90) - ln_choices(50), 1);
}

TEST(Stitch, ThinlyVisitedStretchesFollowTheSlopeOfTheirFlips) {
  Counts counts(2001, 1);
  add_free_spins(counts, 2000, {100, 200});
  for (int first = 202; first < 600; first += 3) add_free_spins(counts, 2000, {first, first + 1});
  add_free_spins(counts, 2000, {800, 850});
  Estimate before{std::vector<double>(2001), std::vector<Knowledge>(2001)};
  before.knowledge[700] = Knowledge::guessed;
  const Estimate estimate = stitch(counts, before, Fit::rough);
  const auto ln_choices = [](int n) { return -std::lgamma(n + 1) - std::lgamma(2001 - n); };
  for (const auto& [from, to] : {std::pair(200, 598), {598, 700}, {700, 701}, {700, 800}}) {
    EXPECT_NEAR(estimate.ln_omega[to] - estimate.ln_omega[from], ln_choices(to) - ln_choices(from),
                2)
        << to;
  }
  EXPECT_EQ(estimate.knowledge[700], Knowledge::guessed);
  EXPECT_EQ(estimate.knowledge[701], Knowledge::supposed);
}

// Cell 3 is entered often from cell 2, and once by a rare flip from the far smaller cell 0.
TEST(Stitch, ACellThatFlipsOnlyEnterIsGuessedFromTheBusiestOfThem) {
  Tally tally(0, 3, 3, {});
  for (int cell = 0; cell < 3; ++cell) {
    tally.visits(cell).count = 1000;
    tally.jumps(cell)[3 + 1] = 8000;
    if (cell > 0) tally.jumps(cell)[3 - 1] = 8;
  }
  tally.jumps(0)[3 + 3] = 1;
  Counts counts(4, 3);
  counts.add(tally.pack());
  const Estimate estimate = stitch(counts, {}, Fit::rough);
  EXPECT_EQ(estimate.knowledge[3], Knowledge::guessed);
  // Its states have no more than 8 flips each to lead back, so it is no smaller than cell 2.
  EXPECT_GE(estimate.ln_omega[3], estimate.ln_omega[2] - 3);
}

// Every fourth cell is a band. One in a hundred states of cell 20 has a flip into cell 23.
TEST(Stitch, TheGuessForATroughDoesNotGrowWithTheVisitsOfTheBands) {
  for (const std::uint64_t visits : {1000, 1000000}) {
    Tally tally(0, 40, 4, {});
    for (int cell = 0; cell <= 40; cell += 4) {
      tally.visits(cell).count = visits;
      tally.jumps(cell)[0] = cell > 0 ? 10 * visits : 0;
      tally.jumps(cell)[8] = 1000 * visits;
    }
    tally.jumps(20)[4 + 3] = visits / 100;
    Counts counts(41, 4);
    counts.add(tally.pack());
    const Estimate estimate = stitch(counts, {}, Fit::final, {0, 40});
    EXPECT_EQ(estimate.knowledge[23], Knowledge::guessed);
    // Each of its states has a flip that leads back.
    EXPECT_LE(estimate.ln_omega[23] - estimate.ln_omega[20], std::log(0.01) + 1e-9);
  }
}

}  // namespace
}  // namespace qdos::methods::how
