#include "model/model.hpp"

#include <gtest/gtest.h>

#include "model/spin_state.hpp"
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

TEST(Model, KeepsWholeAndDecimalCouplingsExactWhereTheyFit) {
  const auto pair = [](double first, double second, model::Precision precision) {
    return model::Model(edge_list(3, {{0, 1, first}, {1, 2, second}}), precision);
  };
  const model::Model whole = pair(-123456789012, 1000, model::Precision::counting);
  EXPECT_EQ(whole.unit(), 1);
  EXPECT_EQ(whole.coupling(0, 1), -123456789012);
  const model::Model decimal = pair(1.1, -0.007, model::Precision::sampling);
  EXPECT_EQ(decimal.unit(), 1000);
  EXPECT_EQ(decimal.coupling(0, 1), 1100);
  EXPECT_EQ(decimal.coupling(1, 2), -7);
  const model::Model huge = pair(1.23e100, 1e98, model::Precision::sampling);
  EXPECT_EQ(huge.coupling(0, 1), 123);
  const model::Model binary = pair(1, 0x1p-40, model::Precision::counting);
  const model::Model thirds = pair(0.1, 0.3, model::Precision::counting);
  for (const model::Model* exact : {&whole, &decimal, &huge, &binary, &thirds}) {
    EXPECT_EQ(exact->rounding(), 0);
  }

  const model::Model rounded = pair(1, 0.1234567890123, model::Precision::sampling);
  EXPECT_EQ(rounded.unit(), 0x1p29);
  EXPECT_DOUBLE_EQ(rounded.rounding(),
                   2 * std::abs(rounded.to_real(rounded.coupling(1, 2)) - 0.1234567890123));
  EXPECT_GT(pair(1, 1 + 1e-13, model::Precision::counting).rounding(), 1e-13);
}

}  // namespace
}  // namespace qdos::testing
