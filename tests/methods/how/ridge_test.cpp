#include "methods/how/estimator/ridge.hpp"

#include <gtest/gtest.h>

#include "methods/how/estimator/tabulate.hpp"
#include "methods/how/schedule/weighting.hpp"
#include "support/models.hpp"

namespace qdos::methods::how {
namespace {

constexpr double slope = 0.2;
constexpr int size = 4000;

/// A band for each flip, with troughs of this depth between.
Estimate banded(double depth) {
  Estimate estimate{{}, std::vector(size, Knowledge::measured)};
  for (int cell = 0; cell < size; ++cell) {
    estimate.ln_omega.push_back(slope * cell - depth * std::abs((cell + 8) % 16 - 8) / 8);
  }
  return estimate;
}

TEST(Ridge, RunsAlongTheTopsOfTheBands) {
  const model::Model model(testing::long_range(1, 4096, 0.8));
  const Grid grid(model, {16});
  const std::vector<double> ridge = ridge_of(grid, banded(9), Hull(grid, banded(9)),
                                             {grid.lower_edge(100), grid.lower_edge(3000)});
  EXPECT_EQ(ridge[99], ln_zero);
  EXPECT_EQ(ridge[3001], ln_zero);
  for (int cell = 100; cell <= 3000; ++cell) ASSERT_NEAR(ridge[cell], slope * cell, 0.01) << cell;
}

TEST(Ridge, AScarcelyVisitedCellCannotPassForIt) {
  const model::Model model(testing::long_range(1, 4096, 0.8));
  const Grid grid(model, {16});
  const Extent range{grid.lower_edge(100), grid.lower_edge(3000)};
  const Estimate truth = banded(9);
  // From cell 2000 on, the windows have had a ninth of the steps.
  Counts counts(size, grid.reach());
  for (int cell = 0; cell < size; ++cell) {
    counts.sum(cell, column::visits) =
        std::round((cell < 2000 ? 450 : 50) * std::exp(truth.ln_omega[cell] - slope * cell));
  }
  const std::array wild{16 * 50 + 5, 16 * 51 + 5, 16 * 52 + 8};
  Estimate estimate = truth;
  for (const int cell : wild) estimate.ln_omega[cell] += 12;
  cap_scarce_cells(grid, counts, range, estimate);

  const std::vector<double> ridge = ridge_of(grid, estimate, Hull(grid, estimate), range);
  for (int cell = 100; cell <= 3000; ++cell) {
    ASSERT_NEAR(ridge[cell], slope * cell, 0.01) << cell;
    if (std::ranges::count(wild, cell) > 0) {
      EXPECT_LT(estimate.ln_omega[cell], slope * cell - 3) << cell;
    } else {
      ASSERT_EQ(estimate.ln_omega[cell], truth.ln_omega[cell]) << cell;
    }
  }
}

TEST(Ridge, TroughsAreSoughtOnlyAsDeepAsTheTargetNeeds) {
  const Estimate estimate = banded(5);
  // The weight in the middle of a trough, beyond that of the line through the bands.
  const auto boost = [&](int band, const Settings& settings) {
    const Problem problem(testing::long_range(1, 20000, 0.8), settings, {});
    const Grid grid(problem.model, problem.first_layout());
    const Span cells{16 * band, 16 * band + 16};
    const auto weights = Weighting(problem, grid, estimate).ln_weights({cells, cells});
    return weights[8] - (weights[0] + weights[16]) / 2;
  };
  EXPECT_NEAR(boost(3, {.target_error = 1}), 5, 0.02);
  EXPECT_LT(boost(20, {.target_error = 1}), 2);
  EXPECT_LT(boost(150, {.target_error = 1}), 2);
  EXPECT_NEAR(boost(150, {.target_error = 0.01}), 5, 0.02);
  EXPECT_NEAR(boost(150, {.target_error = 1, .energy_range = EnergyRange::full}), 5, 0.02);
}

TEST(Ridge, AnUnresolvedBinIsWaitedForUnlessItIsNearlyTooDeep) {
  const model::Model model(testing::long_range(1, 4096, 0.8));
  const Grid grid(model, {16});
  const int bin = grid.bin_of(200);
  // Whether the table has that bin, and whether the run waits for it.
  const auto fate = [&](double depth, ReplicaSet visitors) {
    Counts counts(400, grid.reach());
    Residuals residuals(counts, false);
    const auto ln_omega = [&](int cell) {
      return slope * cell - (grid.bin_of(cell) == bin ? depth : 0);
    };
    for (int cell = 0; cell < counts.size(); ++cell) {
      counts.sum(cell, column::visits) = 1;
      for (const int jump : {-1, 1}) {
        counts.sum(cell, column::jumps + grid.reach() + jump) =
            std::exp((ln_omega(cell + jump) - ln_omega(cell)) / 2);
      }
      residuals.visitors[cell] = grid.bin_of(cell) == bin ? visitors : ~ReplicaSet{0};
    }
    const Estimate estimate = stitch(counts, {}, Fit::final);
    const Coverage coverage{.deepest_gap = 20,
                            .troughs = {grid.lower_edge(100), grid.lower_edge(300)},
                            .deepest_trough = 3};
    const Tabulated result = tabulate(model, coverage, {grid, counts, estimate, residuals});
    return std::pair(std::ranges::count(result.table.levels, bin, &levels::Level::bin) == 1,
                     !result.unresolved.empty());
  };
  EXPECT_EQ(fate(2.5, 0xffff), std::pair(true, false));
  EXPECT_EQ(fate(3.5, 0xffff), std::pair(false, false));
  EXPECT_EQ(fate(0.5, 0b11), std::pair(true, true));
  EXPECT_EQ(fate(1.5, 0b11), std::pair(false, true));
  EXPECT_EQ(fate(2.5, 0b11), std::pair(false, false));
}

}  // namespace
}  // namespace qdos::methods::how
