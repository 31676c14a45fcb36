#include "methods/how/estimator/laplacian.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "task/random.hpp"

namespace qdos::methods::how {
namespace {

TEST(Laplacian, RecoversTheValuesBehindTheDifferencesAtAnyWidthOfBand) {
  constexpr int size = 120;
  constexpr int cut = 50;  // No link crosses from below it.
  task::Random random(1, {});
  for (const int band : {1, 2, 7, 8, 9, 16, 17, 33, 150}) {
    std::vector<double> truth(size);
    for (double& value : truth) value = random.uniform();
    Laplacian normal(size);
    std::vector<std::array<double, 1>> values(size);
    for (int low = 0; low < size; ++low) {
      for (int high = low + 1; high <= low + band && high < (low < cut ? cut : size); ++high) {
        if (high > low + 1 && random.below(3) != 0) continue;
        const double weight = std::pow(1e6, random.uniform());
        normal.link(low, high, weight);
        values[high][0] += weight * (truth[high] - truth[low]);
        values[low][0] -= weight * (truth[high] - truth[low]);
      }
      normal.eliminate(low);
    }
    normal.solve(values);
    for (int node = 0; node < size; ++node) {
      ASSERT_NEAR(values[node][0], truth[node] - truth[node < cut ? cut - 1 : size - 1], 1e-8)
          << band << " " << node;
    }
  }
}

}  // namespace
}  // namespace qdos::methods::how
