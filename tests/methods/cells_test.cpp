#include "methods/cells.hpp"

#include <gtest/gtest.h>

#include "support/models.hpp"

namespace qdos::methods {
namespace {

TEST(Cells, ALowerEdgeIsTheLeastEnergyOfItsCellAlsoBelowZero) {
  model::Spec antiferromagnet = testing::long_range(1, 30, 1.3);
  antiferromagnet.strength = -1;
  antiferromagnet.bins_per_flip = 7;
  for (const model::Spec& spec : {antiferromagnet, testing::long_range(2, 6, 2.5)}) {
    const Cells cells{model::Model(spec)};
    for (int cell = -100; cell <= cells.size(); ++cell) {
      ASSERT_EQ(cells.of(cells.lower_edge(cell)), cell);
      ASSERT_EQ(cells.of(cells.lower_edge(cell) - 1), cell - 1);
    }
  }
}

}  // namespace
}  // namespace qdos::methods
