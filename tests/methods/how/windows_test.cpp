#include "methods/how/schedule/windows.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/models.hpp"

namespace qdos::methods::how {
namespace {

TEST(Windows, HalveTowardThePeakOfALargeMeanField) {
  constexpr int spins = 100'000;
  const Problem problem(testing::long_range(1, spins, 0.8), {}, {});
  const Grid grid(problem.model, problem.first_layout());
  const int peak = grid.of(problem.model.mean_energy());
  Estimate estimate{{}, std::vector(peak, Knowledge::measured)};
  for (int cell = 0; cell < peak; ++cell) {
    const double down = (1 - std::sqrt(1 - (cell + 0.5) / peak)) / 2;
    estimate.ln_omega.push_back(-spins * (down * std::log(down) + (1 - down) * std::log1p(-down)));
  }
  const std::vector<Window> windows =
      cut_windows(problem.habits(), grid, estimate, peak, {0, peak - 1}, true);
  // The order of the critical state, N^(3/4), puts it some 80 flips below the peak.
  const int critical = peak - 80 * grid.reach();
  const Window& window = *std::ranges::find_if(
      windows, [&](const Window& each) { return each.core.last >= critical; });
  EXPECT_LE(window.core.size(), 81 * grid.reach());
  EXPECT_GE(window.core.size(), 40 * grid.reach());
  EXPECT_LT(windows.size(), 90U);
}

}  // namespace
}  // namespace qdos::methods::how
