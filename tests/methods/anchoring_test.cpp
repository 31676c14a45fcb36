#include "methods/anchoring.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/models.hpp"

namespace qdos::methods {
namespace {

TEST(Anchoring, StatesLeftOutOfTheTotalAreInTheErrorOfEveryLevel) {
  // A thousand equal levels, and a deviation that adds a tenth of all states to the last of them.
  levels::LevelTable table;
  table.system.spins = 20;
  table.levels.resize(1000);
  table.deviations.resize(1);
  table.deviations[0].ln_omega.resize(1000);
  table.deviations[0].ln_omega.back() = std::log(101);
  anchor_table(table, levels::Anchor::total, model::Model(testing::short_range(1, 20)));
  EXPECT_NEAR(table.levels.front().ln_omega, std::log((1 << 20) / 1000.0), 1e-12);
  EXPECT_NEAR(table.levels.front().ln_omega_error, std::log(1.1), 1e-12);
}

}  // namespace
}  // namespace qdos::methods
