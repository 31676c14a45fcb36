#include "methods/how/stitch.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "methods/how/how.hpp"
#include "support/models.hpp"

namespace qdos::methods::how {
namespace {

/// Free spins: n of N are down in C(N, n) states, each with N - n flips up and n down.
void add_free_spins(Counts& counts, int spins, Span cells) {
  Tally tally(cells.first, cells.last, 1, {});
  for (int down = cells.first; down <= cells.last; ++down) {
    const std::uint64_t visits = 1 + down * down * 100;
    tally.row(down)[column::visits] = visits;
    tally.row(down)[column::jumps] = visits * down;
    tally.row(down)[column::jumps + 2] = visits * (spins - down);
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

TEST(Stitch, WindowsThatNeverConnectAreAnError) {
  How how(testing::short_range(1, 20), {});
  const auto round_without_level_3 = [&how] {
    std::vector<task::Bytes> results;
    for (const task::Task& task : how.deal()) {
      auto walk = task::unpack<Walk>(task.state);
      if (how.ledger().stage == Stage::sampling) walk.steps = 10;
      const auto worker = how.open(task::pack(walk));
      while (worker->advance()) {
      }
      walk = task::unpack<Walk>(worker->save());
      Tally tally(0, 10, 1, walk.tally);
      if (how.ledger().stage == Stage::sampling) std::ranges::fill(tally.row(3), 0);
      walk.tally = tally.pack();
      results.push_back(task::pack(walk));
    }
    how.collect(results);
  };
  try {
    for (int round = 0; round < 40; ++round) round_without_level_3();
    FAIL() << "the gap went unnoticed";
  } catch (const std::runtime_error& error) {
    EXPECT_NE(std::string(error.what()).find("do not connect"), std::string::npos) << error.what();
  }
}

}  // namespace
}  // namespace qdos::methods::how
