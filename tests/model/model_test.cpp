#include "qdos/model/model.hpp"

#include <gtest/gtest.h>

#include "qdos/model/spin_state.hpp"
#include "support/models.hpp"

namespace qdos::testing {
namespace {

TEST(EnergyBins, AnEdgeBelongsToTheUpperBinOnBothSidesOfZero) {
  const model::EnergyBins bins(10, 4);
  for (int energy = -30; energy <= 30; ++energy) {
    EXPECT_EQ(bins.of(energy), std::floor(energy / 2.5));
    EXPECT_EQ(bins.lower_edge(energy), std::ceil(energy * 2.5));
  }
}

TEST(Model, OneFlipLiesOnAnEdgeAndTwoDistantFlipsBelowOne) {
  for (const double alpha : {0.0, 0.8, 3.0, 50.0}) {
    const model::Model model(long_range(1, 1000, alpha, 7));
    model::SpinState state(model);
    state.flip(3);
    EXPECT_EQ(state.energy(), model.bins().lower_edge(7));
    state.flip(500);
    EXPECT_EQ(model.bins().of(state.energy()), 13);
  }
}

TEST(Model, KnowsTheGroundStateOfConnectedFerromagnetsAlone) {
  EXPECT_TRUE(model::Model(edge_list(3, {{0, 1, 0.2}, {1, 2, 0.3}})).ground_known());
  EXPECT_FALSE(model::Model(edge_list(4, {{0, 1, 0.2}, {1, 2, 0.3}})).ground_known());
  EXPECT_FALSE(model::Model(edge_list(3, {{0, 1, 0.2}, {1, 2, -0.3}})).ground_known());
  EXPECT_FALSE(model::Model(edge_list(3, {{0, 1, 1}, {1, 2, 1e-3}})).ground_known());
}

}  // namespace
}  // namespace qdos::testing
