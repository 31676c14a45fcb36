#include "methods/how/schedule/effort.hpp"

#include <gtest/gtest.h>

namespace qdos::methods::how {
namespace {

// Minimising Σ c t under Σ a / t = V gives t = sqrt(a / c) Σ sqrt(a c) / V.
TEST(Effort, StepsFollowTheRootOfVarianceOverCost) {
  const std::vector<double> steps = steps_wanted({{{1, 9}, {1, 1}, {1, 4}}}, {1, 1, 4}, 0.01);
  const double scale = (3 + 1 + 4) / 0.14;
  EXPECT_NEAR(steps[0], 3 * scale, 0.02 * 3 * scale);
  EXPECT_NEAR(steps[1], scale, 0.02 * scale);
  EXPECT_NEAR(steps[2], scale, 0.05 * scale);
}

TEST(Effort, ARareBinDrawsStepsToItsOwnWindowAlone) {
  const std::vector<double> steps = steps_wanted({{{1, 1e-6, 1}, {1, 1e-6}}}, {1, 1}, 0.01);
  EXPECT_NEAR(steps[0], 100, 0.1);
  EXPECT_EQ(steps[1], 1);
}

TEST(Effort, ErrorsGrowToBothSidesOfTheAnchor) {
  // The cold side has 100 times the variance of the hot one, which already meets the goal.
  const std::vector<double> steps =
      steps_wanted({{{1, 100}, {1, 1e-6}, {1, 1}}, 1}, {1, 1, 1}, 0.1);
  EXPECT_NEAR(steps[0], 10, 0.1);
  EXPECT_EQ(steps[2], 1);
}

TEST(Effort, LanesAreSharedInProportionAndNoWindowGoesWithout) {
  EXPECT_EQ(apportion({0, 30, 10, 0.1}, 10), (std::vector{1, 6, 2, 1}));
}

}  // namespace
}  // namespace qdos::methods::how
