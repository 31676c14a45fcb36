#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "support/instruction_sets.hpp"
#include "support/misfit.hpp"
#include "support/models.hpp"

namespace qdos::testing {
namespace {

using levels::Anchor;
using methods::EnergyRange;

levels::LevelTable closed_form(const model::Spec& spec) {
  return solve(spec, {.name = methods::Name::exact}).table;
}

void expect_true_errors(const model::Spec& spec, const levels::LevelTable& exact, unsigned seeds,
                        double target, Anchor anchor = Anchor::ground) {
  SCOPED_TRACE(::testing::Message() << spec.spins() << " spins in " << spec.dimension() << "D");
  const Pulls rms =
      pulls(spec, {.target_error = target, .energy_range = EnergyRange::full, .anchor = anchor},
            seeds, exact);
  EXPECT_GT(rms.ln_omega, 0.7);
  EXPECT_LT(rms.ln_omega, 1.4);
  if (!exact.levels[0].abs_m) return;
  EXPECT_GT(rms.abs_m, 0.7);
  EXPECT_LT(rms.abs_m, 1.4);
}

std::vector<double> bits_of(const levels::LevelTable& table) {
  std::vector<double> values;
  for (const levels::Level& level : table.levels) {
    values.insert(values.end(),
                  {level.energy, level.ln_omega, level.ln_omega_error, level.abs_m.value()});
  }
  return values;
}

TEST(How, ErrorsAreTrueOnShortRangeLattices) {
  for (const model::Spec& spec :
       {short_range(1, 200), short_range(1, 101), short_range(2, 8), short_range(2, 7)}) {
    expect_true_errors(spec, closed_form(spec), 20, 0.1);
  }
  for (const model::Spec& spec : {short_range(2, 4), short_range(3, 3)}) {
    expect_true_errors(spec, enumerated(spec), 20, 0.1);
  }
}

TEST(How, ErrorsAreTrueOnLongRangeLattices) {
  for (const model::Spec& spec :
       {long_range(1, 20, 0.8), long_range(1, 19, 1.5, 10), long_range(2, 5, 1.6)}) {
    expect_true_errors(spec, enumerated(spec), 12, 0.1);
  }
}

// Walls take long to spread round a cold ring. Lanes that are counted sooner have too many pairs of
// walls side by side, and their number hides that from the scatter.
TEST(How, TheShortestRunOfARingHasNoBias) {
  constexpr unsigned seeds = 30;
  double sum = 0;
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const levels::Level first =
        solve(short_range(1, 200), {.target_error = 1, .seed = seed}).table.levels.at(1);
    sum += (first.ln_omega - std::log(200 * 199)) / first.ln_omega_error;
  }
  EXPECT_NEAR(sum / seeds, 0, 3 / std::sqrt(seeds));
}

// A move that is out of balance biases a long run as much as a short one.
TEST(How, ClusterAndWallMovesLeaveNoBiasInAPreciseRun) {
  for (const model::Spec& spec :
       {long_range(1, 24, 2.5), long_range(2, 4, 3.5), random_graph(20, 60, false, 3)}) {
    const Pulls rms = pulls(spec, {.target_error = 0.01}, 1, enumerated(spec));
    EXPECT_LT(rms.ln_omega, 2);
    EXPECT_LT(rms.abs_m, 2);
  }
}

TEST(How, ErrorsAreTrueOnEdgeListsOfEitherSign) {
  for (const model::Spec& spec : {random_graph(22, 22, false, 7), random_graph(16, 14, true, 7)}) {
    expect_true_errors(spec, enumerated(spec), 12, 0.1);
    const levels::LevelTable table = solve(spec, {.target_error = 0.5}).table;
    EXPECT_EQ(table.anchor, Anchor::total);
    EXPECT_FALSE(table.closure);
    EXPECT_NEAR(levels::ln_total(table), spec.spins() * std::numbers::ln2, 1e-12);
  }
}

TEST(How, BothAnchorsHoldAtOnceAndShrinkTheErrors) {
  const model::Spec spec = short_range(2, 12);
  expect_true_errors(spec, closed_form(spec), 20, 0.1, Anchor::both);
  const auto on_ground = methods::make_method(spec, {.target_error = 1});
  run_serially(*on_ground);
  const auto on_both = methods::make_method(spec, {.target_error = 1, .anchor = Anchor::both});
  on_both->load(on_ground->save());
  const levels::LevelTable ground = on_ground->result().value().table;
  const levels::LevelTable both = on_both->result().value().table;
  EXPECT_EQ(both.levels[0].ln_omega, std::numbers::ln2);
  EXPECT_NEAR(levels::ln_total(both), 144 * std::numbers::ln2, 1e-12);
  EXPECT_EQ(both.closure.value().misfit, ground.closure.value().misfit);
  EXPECT_LT(both.levels[70].ln_omega_error, 0.3 * ground.levels[70].ln_omega_error);
}

TEST(How, FindsTheNeedleAtTheTopOfTheLongRangeChain) {
  const levels::LevelTable table =
      solve(long_range(1, 34, 0.8), {.target_error = 0.15, .energy_range = EnergyRange::full})
          .table;
  ASSERT_EQ(table.levels.size(), 34U);
  EXPECT_EQ(table.levels.back().bin, 39);
  EXPECT_NEAR(table.levels.back().ln_omega, std::log(2), 3 * table.levels.back().ln_omega_error);
  for (const levels::Level& level : table.levels) EXPECT_LT(level.ln_omega_error, 0.15);
}

// Three down spins lie in bin 11 unless they are packed close, which few triples are.
TEST(How, FindsTheRareBinsOfCompactClusters) {
  const model::Spec spec = long_range(1, 200, 0.8);
  const levels::LevelTable table = solve(spec, {.target_error = 0.02}).table;
  const auto coupling = [](int gap) { return std::pow(std::min(gap, 200 - gap), -0.8); };
  const double width = table.system.bin_width.value();
  double triples = 0;
  for (int a = 1; a < 200; ++a) {
    for (int b = a + 1; b < 200; ++b) {
      const double binding = 4 * (coupling(a) + coupling(b) + coupling(b - a));
      if (std::floor(12 - binding / width) == 10) triples += 2 * 200 / 3.0;
    }
  }
  const auto level = std::ranges::find(table.levels, 10, &levels::Level::bin);
  ASSERT_NE(level, table.levels.end());
  EXPECT_NEAR(level->ln_omega, std::log(triples), 3 * level->ln_omega_error);
  EXPECT_NEAR(table.closure.value().misfit, 0, 3 * table.closure.value().error);
}

TEST(How, TheThermalRangeEndsWhereTheStatesAboveItNoLongerMatter) {
  for (const model::Spec& spec : {short_range(1, 201), long_range(1, 130, 0.8)}) {
    const std::vector<levels::Level> levels = solve(spec, {.target_error = 1}).table.levels;
    const double peak = std::ranges::max(levels, {}, &levels::Level::ln_omega).ln_omega;
    EXPECT_LT(levels.back().ln_omega, peak - 8);
    EXPECT_GT(levels.back().ln_omega, peak - 40);
  }
}

TEST(How, TheSmallestModelsHaveAllTheirLevels) {
  for (const model::Spec& spec : {short_range(1, 3), long_range(1, 4, 1), long_range(1, 12, 0),
                                  edge_list(2, {{0, 1, -1.0}}), edge_list(3, {{0, 1, 1.0}})}) {
    const levels::LevelTable exact = enumerated(spec);
    const levels::LevelTable table = solve(spec, {.anchor = Anchor::both}).table;
    ASSERT_EQ(table.levels.size(), exact.levels.size());
    for (std::size_t k = 0; k < exact.levels.size(); ++k) {
      EXPECT_NEAR(table.levels[k].ln_omega, exact.levels[k].ln_omega,
                  4 * table.levels[k].ln_omega_error + 1e-9);
      EXPECT_LT(table.levels[k].ln_omega_error, 0.01);
    }
  }
}

TEST(How, NeitherStopsNorTheVectorPathChangeABit) {
  for (const model::Spec& spec :
       {short_range(1, 40), short_range(2, 6), short_range(3, 4), long_range(1, 21, 0.8),
        long_range(2, 4, 1.0), long_range(1, 21, 2.5)}) {
    const std::vector<double> unbroken = bits_of(solve(spec, {.target_error = 0.2}).table);
    for_each_instruction_set(
        [&] { EXPECT_EQ(bits_of(solve(spec, {.target_error = 0.2}, true).table), unbroken); });
  }
}

TEST(How, StopsChangeNoBitOfAGlassWithFineCells) {
  const model::Spec spec = random_graph(40, 40, true, 4);
  EXPECT_EQ(bits_of(solve(spec, {.target_error = 0.1}, true).table),
            bits_of(solve(spec, {.target_error = 0.1}).table));
}

TEST(How, TheThermalRangeLeavesOutOnlyBinsDeepInAGap) {
  const std::vector<levels::Level> levels =
      solve(long_range(1, 200, 6), {.target_error = 0.5}).table.levels;
  const auto has = [&levels](int bin) {
    return std::ranges::count(levels, bin, &levels::Level::bin) == 1;
  };
  // k domains lie in bin 4k. Bin 78 needs twenty that are one spin wide and packed together, which
  // few states are.
  for (int domains = 1; domains < 50; ++domains) EXPECT_TRUE(has(4 * domains)) << domains;
  EXPECT_FALSE(has(4 * 20 - 2));
}

TEST(How, ATighterTargetExtendsAFinishedRun) {
  const auto first = methods::make_method(short_range(2, 8), {.target_error = 0.05});
  run_serially(*first);
  const auto second = methods::make_method(short_range(2, 8), {.target_error = 0.005});
  second->load(first->save());
  EXPECT_FALSE(second->result().value().table.finished);
  run_serially(*second, true);
  EXPECT_LT(second->progress().error.value(), 0.005);
  EXPECT_TRUE(second->result().value().table.finished);
}

}  // namespace
}  // namespace qdos::testing
