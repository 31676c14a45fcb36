// The lowest levels of `enumerate`, and the errors of its curves, against brute force.
#include <gtest/gtest.h>

#include <numbers>

#include "support/brute_curves.hpp"
#include "support/solve.hpp"

namespace qdos::testing {
namespace {

void expect_counts_and_ground(const levels::LevelTable& table, const BruteSpectrum& truth) {
  std::map<std::int64_t, std::uint64_t> counts;
  for (const levels::Level& level : table.levels) counts[level.bin] = level.count.value();
  if (const auto bins = table.system.bins_per_flip) {
    EXPECT_EQ(counts, truth.counts_by_bin(*bins));
  }
  const levels::Ground& ground = table.ground.value();
  EXPECT_TRUE(ground.proven);
  EXPECT_TRUE(truth.is_ground(ground.state));
  EXPECT_DOUBLE_EQ(ground.energy, truth.ground_energy());
  EXPECT_NEAR(ground.ln_degeneracy, std::log(truth.degeneracy()), 1e-13);
  EXPECT_EQ(ground.ln_degeneracy_error, 0);
}

void expect_curves(const levels::LevelTable& table, const BruteSpectrum& truth) {
  const thermo::Curve curve =
      curve_of(table, {.q = {1}, .ln_temperatures = truth.ln_temperatures(0.3)});
  expect_brute_curve(curve, truth, {.errors = 1, .rounding = 1e-10, .of_t = 1e-40});
  for (const thermo::Point& point : curve.points) {
    ASSERT_LT(point.errors.value().entropy.to_double(), 0.2) << "ln T = " << point.ln_t;
  }
}

TEST(ColdEnd, DrawnGraphsMatchBruteForceAtEveryTemperature) {
  for (const Couplings kind : all_couplings) {
    std::uint64_t seed = 0;
    for (const int spins : {5, 8, 11, 13, 13, 14, 14, 15, 15, 16, 17}) {
      const DrawnGraph graph = draw_graph(kind, spins, ++seed);
      SCOPED_TRACE(graph.label);
      const BruteSpectrum truth(graph);
      const levels::LevelTable table = enumerated(graph.spec);
      expect_counts_and_ground(table, truth);
      expect_curves(table, truth);
    }
  }
}

/// The same model with each energy a level of its own; the ground level comes first.
levels::LevelTable unbinned(const model::Spec& spec) {
  levels::LevelTable table;
  for (const auto& [bin, sums] : brute_force(spec, 1e-7)) {
    const auto count = static_cast<double>(sums.count);
    table.levels.push_back({bin, sums.energy / count, std::log(count), 0, {}, sums.count});
  }
  return table;
}

TEST(ColdEnd, EveryEntropyAndAverageStatesItsBinningBias) {
  using thermo::Averages;
  const model::Spec spec = random_graph(14, 20, true, 3);
  const levels::LevelTable table = enumerated(spec);
  const levels::LevelTable truth = unbinned(spec);
  for (thermo::Request request :
       std::vector<thermo::Request>{{.q = {0.7}},
                                    {.q = {1.3}},
                                    {.q = {1.3}, .averages = Averages::standard},
                                    {.q = {0.9}, .averages = Averages::unnormalized},
                                    {.entropy = "renyi", .q = {0.8}},
                                    {.entropy = "kaniadakis", .kappa = {0.2}}}) {
    for (int step = -8; step <= 8; ++step) request.ln_temperatures.push_back(0.5 * step);
    const thermo::Curve curve = curve_of(table, request);
    const thermo::Curve right = curve_of(truth, request);
    double worst = 0;
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
      const double miss = std::abs(energy(curve.points[i]) - energy(right.points[i]));
      const double error = curve.points[i].errors.value().energy.to_double();
      EXPECT_LE(miss, error + 1e-9) << curve.entropy << " " << curve.parameter << ", row " << i;
      EXPECT_LT(error, 0.2) << curve.entropy << " " << curve.parameter << ", row " << i;
      worst = std::max(worst, miss);
    }
    EXPECT_GT(worst, 1e-6) << "there is no bias to state";
  }
}

TEST(ColdEnd, ErrorsOnBranchesAreThoseAtTheSameTPrime) {
  const levels::LevelTable table = enumerated(long_range(1, 24, 0.8));
  const double cell = table.system.bin_width.value() / 8;
  for (const thermo::Point& point : curve_of(table, {.q = {0.6}, .branches = true}).points) {
    // A variant that moved the cut-off to a line of its own would move U by a good part of a cell.
    if (energy(point) > 60) {
      EXPECT_LT(point.errors.value().energy.to_double(), cell / 8) << energy(point);
    }
  }
}

TEST(ColdEnd, MicrocanonicalErrorsCoverTheChangeToNarrowerBins) {
  const thermo::Request request{.q = {1},
                                .ln_temperatures = {2.2, 2.5, 3, 3.5},
                                .ensemble = thermo::Ensemble::microcanonical};
  const thermo::Curve wide = curve_of(enumerated(long_range(1, 26, 0.8, 4)), request);
  const thermo::Curve narrow = curve_of(enumerated(long_range(1, 26, 0.8, 64)), request);
  for (std::size_t i = 0; i < wide.points.size(); ++i) {
    const double error = wide.points[i].errors.value().energy.to_double();
    EXPECT_NEAR(energy(wide.points[i]), energy(narrow.points[i]), error) << i;
    EXPECT_LT(error, 0.02 * energy(wide.points[i]));
  }
}

TEST(ColdEnd, ALongRangeChainKeepsItsLowestEnergiesApart) {
  const model::Spec spec = long_range(1, 15, 2.5);
  const levels::LevelTable table = enumerated(spec);
  const levels::LevelTable truth = unbinned(spec);
  for (const double ln_t : {-3.0, -2.0, -1.5}) {
    const double right = energy(point_at(truth, {.q = {1}}, ln_t));
    EXPECT_NEAR(energy(point_at(table, {.q = {1}}, ln_t)), right, 1e-10 * right);
  }
}

TEST(ColdEnd, StopsChangeNoBitInAnyRound) {
  const model::Spec spec = draw_graph(Couplings::one_huge, 27, 2).spec;
  const auto ledger = [&](bool interrupt) {
    const auto method = methods::make_method(spec, {.name = methods::Name::enumerate});
    // One slice, so that the round is long enough to be stopped in.
    int rounds = 0;
    for (auto tasks = method->deal(); !tasks.empty(); tasks = method->deal(), ++rounds) {
      task::Bytes state = tasks.front().state;
      constexpr std::size_t stride_at = 1;
      state[stride_at] = 1;
      state[stride_at + 1] = 0;
      auto worker = method->open(state);
      int stops = 0;
      for (; worker->advance(); ++stops) {
        if (interrupt) worker = method->open(worker->save());
      }
      EXPECT_GT(stops, 0);
      method->collect({worker->save()});
      if (interrupt) method->load(method->save());
    }
    EXPECT_EQ(rounds, 4);
    return method->save();
  };
  EXPECT_TRUE(ledger(true) == ledger(false));
}

TEST(ColdEnd, CouplingsLostInTheRoundingAreOwnedUpTo) {
  // The triangle's two lowest levels lie 2e-100 apart, but all its couplings round to one unit.
  const model::Spec spec =
      edge_list(5, {{0, 1, -1}, {1, 2, 0.7}, {2, 3, 1e-100}, {3, 4, 2e-100}, {2, 4, -3e-100}});
  const methods::Result result = solve(spec, {.name = methods::Name::enumerate});
  ASSERT_EQ(result.warnings.size(), 1U);
  EXPECT_NE(result.warnings.front().find("1e-100"), std::string::npos);
  EXPECT_FALSE(result.table.ground.value().proven);
  for (const auto& [t, states] : {std::pair(1e-110, 2), std::pair(1e-50, 8)}) {
    const thermo::Point point = point_at(result.table, {.q = {1}}, std::log(t));
    EXPECT_NEAR(point.values.entropy.to_double(), std::log(states),
                point.errors.value().entropy.to_double() + 1e-12);
  }
}

TEST(ColdEnd, AGroundEnergyIsTheSumOfTheDecimalsAsWritten) {
  const model::Spec spec = edge_list(4, {{0, 1, -0.1}, {1, 2, -0.2}, {0, 2, -0.001}});
  const levels::Ground ground = enumerated(spec).ground.value();
  EXPECT_EQ(ground.energy, -0.6);  // In doubles, 0.2 + 0.4 is not 0.6.
  EXPECT_NEAR(ground.ln_degeneracy, 2 * std::numbers::ln2, 1e-15);
}

}  // namespace
}  // namespace qdos::testing
