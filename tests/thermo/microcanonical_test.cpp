#include <gtest/gtest.h>

#include <numbers>

#include "support/curves.hpp"
#include "task/random.hpp"

namespace qdos::testing {
namespace {

thermo::Request microcanonical(double q) {
  return {.q = {q}, .ensemble = thermo::Ensemble::microcanonical};
}

double phi(double x) { return x / 2 * std::log(2 / x - 1) - std::log(1 - x / 2); }
double phi_slope(double x) { return std::log(2 / x - 1) / 2; }

/// The largest relative misfit of 1/T against φ', away from T = 0 and T = ∞.
double slope_misfit(const levels::LevelTable& table, int spins) {
  double worst = 0;
  int seen = 0;
  for (const thermo::Point& point : curve_of(table, microcanonical(1)).points) {
    const double x = energy(point) / spins;
    if (x < 0.1 || x > 0.9) continue;
    ++seen;
    worst = std::max(worst, std::abs(std::exp(-point.ln_t) / phi_slope(x) - 1));
  }
  EXPECT_GT(seen, 10);
  return worst;
}

TEST(Microcanonical, TheChainFollowsItsClosedForm) {
  for (const int spins : {200, 2000, 20000}) {
    const levels::LevelTable table = chain_table(spins);
    EXPECT_LT(slope_misfit(table, spins), 4.0 / spins);
    for (const thermo::Point& point : curve_of(table, microcanonical(0.9)).points) {
      const double x = energy(point) / spins;
      if (x < 0.1 || x > 0.9) continue;
      // Stirling's formula leaves terms of order ln N out of N φ.
      ASSERT_NEAR(point.ln_t, -0.1 * spins * phi(x) - std::log(phi_slope(x)),
                  0.1 * std::log(spins));
      if (x > 0.6) continue;
      const double warming = 1 / (x * (2 - x) * phi_slope(x)) - 0.1 * spins * phi_slope(x);
      const thermo::Wide steepness =
          point.values.heat_capacity.value() * thermo::Wide::exp(point.ln_t);
      ASSERT_NEAR(steepness.to_double() * warming / spins, 1, 10.0 / spins);
    }
  }
}

TEST(Microcanonical, MeetsTheCanonicalCurveAsNGrows) {
  for (const double q : {0.6, 0.9, 1.0}) {
    double before = 1;
    for (const int spins : {100, 1000, 10000}) {
      const levels::LevelTable table = chain_table(spins);
      const double ln_scale =
          q == 1 ? 0 : std::log(spins * (1 - q)) - spins * (1 - q) * std::numbers::ln2;
      // One level holds about 1/√N of the states near the peak, so for q < 1 the microcanonical
      // jump comes later, by N^((1-q)/2). The warm branch is there all the same.
      thermo::Request warm_branch = microcanonical(q);
      warm_branch.branches = true;
      double worst = 0;
      for (const double t : {0.5, 0.7, 1.5, 4.0, 20.0}) {
        const double ln_t = ln_scale + std::log(t);
        warm_branch.ln_temperatures = {ln_t};
        const thermo::Point point = t == 1.5 || t == 4 ? curve_of(table, warm_branch).points.back()
                                                       : point_at(table, microcanonical(q), ln_t);
        const double gap = energy(point) - energy(point_at(table, {.q = {q}}, ln_t));
        worst = std::max(worst, std::abs(gap) / spins);
      }
      EXPECT_LT(worst, before / 3) << "q = " << q << ", N = " << spins;
      before = worst;
    }
    EXPECT_LT(before, 1e-3);
  }
}

TEST(Microcanonical, NeitherModulationNorNoiseIsAmplified) {
  constexpr int spins = 20000;
  levels::LevelTable table;
  table.system = {.spins = spins, .dimension = 1, .bins_per_flip = 4, .bin_width = 4};
  for (int k = 0; 4 * k < 1.2 * spins; ++k) {
    const double smooth = k == 0 ? 0 : spins * phi(4.0 * k / spins);
    if (k % 4 != 1)
      table.levels.push_back({k, 4.0 * k, smooth + std::cos(std::numbers::pi * k / 2)});
  }
  EXPECT_LT(slope_misfit(table, spins), 0.01);  // A plain difference is off by over 100%.

  task::Random random(1, {});
  table = chain_table(spins);
  table.system.dimension.reset();
  for (levels::Level& level : table.levels) level.ln_omega += 0.2 * (random.uniform() - 0.5);
  EXPECT_LT(slope_misfit(table, spins), 0.05);  // A plain difference is off by 25%.
}

}  // namespace
}  // namespace qdos::testing
