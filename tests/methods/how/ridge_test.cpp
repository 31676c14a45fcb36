#include "methods/how/estimator/ridge.hpp"

#include <gtest/gtest.h>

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
  EXPECT_NEAR(boost(50, {.target_error = 1}), 5, 0.02);
  EXPECT_LT(boost(150, {.target_error = 1}), 2);
  EXPECT_NEAR(boost(150, {.target_error = 0.01}), 5, 0.02);
  EXPECT_NEAR(boost(150, {.target_error = 1, .energy_range = EnergyRange::full}), 5, 0.02);
}

}  // namespace
}  // namespace qdos::methods::how
