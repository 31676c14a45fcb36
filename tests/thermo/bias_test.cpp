#include <gtest/gtest.h>

#include <cmath>

#include "support/curves.hpp"

namespace qdos::testing {
namespace {

/// Two states at E = 0, and six in a bin of two parts.
levels::LevelTable two_bins() {
  levels::LevelTable table;
  table.levels = {{0, 0, std::log(2), 0, 3, 2},
                  {1, 1.5, std::log(6), 0, 1, 6, {{1, 0.5, 1}, {2, 0.5, 1}}}};
  return table;
}

TEST(Bias, OnlyAnExactTableHasNoError) {
  levels::LevelTable table = two_bins();
  const thermo::Point exact = point_at(table, {.q = {1}}, 0);
  EXPECT_EQ(exact.errors.value().energy.to_double(), 0);

  levels::LevelTable worst = table;
  worst.levels[1].parts = {{0.9, 0.375, 1}, {1.3, 0.125, 1}, {2, 0.5, 1}};
  const double bias = std::abs(energy(point_at(worst, {.q = {1}}, 0)) - energy(exact));
  table.levels[1].parts[0].below = 0.1;
  table.levels[1].parts[0].above = 0.3;
  const thermo::Point binned = point_at(table, {.q = {1}}, 0);
  EXPECT_EQ(energy(binned), energy(exact));
  EXPECT_GT(binned.errors.value().energy.to_double(), bias);
  EXPECT_LT(binned.errors.value().energy.to_double(), 2 * bias);
}

TEST(Bias, APartsOwnDeviationCountsInTheErrors) {
  levels::LevelTable table = two_bins();
  table.deviations = {{{0, 0}, {}, {std::log(2)}, {1}}};
  const thermo::Point point = point_at(table, {.q = {1}}, 40);
  EXPECT_NEAR(point.errors.value().energy.to_double(), 9.0 / 8 - 12.0 / 11, 1e-9);
  EXPECT_NEAR(point.errors.value().abs_m.value().to_double(), 21.0 / 11 - 12.0 / 8, 1e-9);
}

}  // namespace
}  // namespace qdos::testing
