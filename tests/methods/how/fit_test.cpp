#include "methods/how/estimator/fit.hpp"

#include <gtest/gtest.h>

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/poisson_distribution.hpp>

#include "free_spins.hpp"

namespace qdos::methods::how {
namespace {

/// Each replica visits every state once, but those with `skipped` spins down. It counts no flips
/// across the upper edge of the cell `wall`.
FreeSpins all_states(int spins, int wall, int skipped = -1) {
  FreeSpins free(spins);
  Tally tally = free.blank();
  for (int down = 0; down <= spins; ++down) {
    const double states = std::exp(ln_choices(spins, down));
    if (down == skipped) continue;
    free.enter(tally, down, states, down == wall + 1 ? 0 : states * down,
               down == wall ? 0 : states * (spins - down));
  }
  for (int replica = 0; replica < replicas; ++replica) free.counts.add(tally.pack(), replica);
  free.add_window();
  return free;
}

void expect_choices(const Estimate& estimate, int spins, double tolerance) {
  ASSERT_TRUE(estimate.converged);
  for (int down = 0; down <= spins; ++down) {
    ASSERT_NEAR(estimate.ln_omega[down] - estimate.ln_omega[0], ln_choices(spins, down), tolerance)
        << down;
  }
}

TEST(Fit, FlipsAloneGiveTheBinomialCoefficients) {
  FreeSpins free(2000);
  free.design.visit_trust = 0;
  Tally tally = free.blank();
  for (int down = 0; down <= free.spins; ++down) {
    const double visits = 1 + down % 7;
    free.enter(tally, down, visits, visits * down, visits * (free.spins - down));
  }
  for (int replica = 0; replica < replicas; ++replica) free.counts.add(tally.pack(), replica);
  free.add_window();
  expect_choices(free.fitted(), free.spins, 1e-3);
}

TEST(Fit, VisitsJoinCellsThatNoFlipLinks) { expect_choices(all_states(20, 6).fitted(), 20, 1e-6); }

TEST(Fit, WindowsThatNeitherOverlapNorTradeFlipsGiveNoEstimate) {
  FreeSpins free = all_states(20, 6);
  Counts apart(free.counts.size(), free.counts.reach());
  Tally tally = free.blank();
  for (int down = 0; down <= 20; ++down) {
    free.enter(tally, down, 1, down == 7 ? 0 : down, down == 6 ? 0 : 20 - down);
  }
  apart.add(tally.pack(), 0);
  apart.add(0, {{0, 6}, 7});
  apart.add(1, {{7, 20}, 14});
  free.design.windows.emplace_back();
  EXPECT_FALSE(fit(free.grid, free.design, apart, {}).converged);
}

// Ω grows tenfold from cell to cell, and each link is crossed about 320 times up and 32 times down.
TEST(Fit, FewCountsDoNotMakeLnOmegaRiseTooFast) {
  constexpr int links = 500;
  constexpr int trials = 40;
  boost::random::mt19937 random(1);
  const boost::random::poisson_distribution<int> up(80);
  const boost::random::poisson_distribution<int> down(8);
  double plain = 0;
  double fitted = 0;
  for (int trial = 0; trial < trials; ++trial) {
    FreeSpins free(links);
    free.design.visit_trust = 0;
    for (int replica = 0; replica < 4; ++replica) {
      Tally tally = free.blank();
      for (int cell = 0; cell <= links; ++cell)
        free.enter(tally, cell, 1, down(random), up(random));
      free.counts.add(tally.pack(), replica);
    }
    free.add_window();
    for (int cell = 0; cell < links; ++cell) {
      plain += std::log(free.counts.flips(cell, cell + 1) / free.counts.flips(cell + 1, cell));
    }
    const Estimate estimate = free.fitted();
    fitted += estimate.ln_omega.back() - estimate.ln_omega[0];
  }
  const double truth = trials * links * std::log(10);
  const double error = std::sqrt(trials * links * (1 / 320.0 + 1 / 32.0));
  EXPECT_GT(plain - truth, 8 * error);
  EXPECT_NEAR(fitted, truth, 3 * error);
}

TEST(Fit, ACellThatWasNeverVisitedHoldsLessThanWouldHaveDrawnAVisit) {
  const Estimate estimate = all_states(20, -2, 20).fitted();
  ASSERT_EQ(estimate.knowledge[20], Knowledge::bounded);
  EXPECT_NEAR(estimate.ln_omega[20] - estimate.ln_omega[0], -std::log(replicas), 1e-6);
}

TEST(Fit, ACellThatNoFlipEntersIsUnseen) {
  const FreeSpins free = all_states(20, 19, 20);
  EXPECT_EQ(free.fitted().knowledge[20], Knowledge::unseen);
}

}  // namespace
}  // namespace qdos::methods::how
