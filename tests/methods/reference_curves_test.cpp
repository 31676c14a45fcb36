// From exact methods' tables to curves, against the independent solver of tests/reference.
#include <gtest/gtest.h>

#include "support/curves.hpp"
#include "support/models.hpp"
#include "support/reference.hpp"
#include "support/solve.hpp"

namespace qdos::testing {
namespace {

thermo::Point point_for(const levels::LevelTable& table, const Row& row) {
  const bool escort = row.at("averages") == "escort";
  return point_at(table,
                  {.q = {std::stod(row.at("q"))},
                   .averages = escort ? thermo::Averages::escort : thermo::Averages::standard},
                  ln_of(row.at("T")));
}

std::string label(const Row& row) {
  return row.at("averages") + ", q = " + row.at("q") + ", T = " + row.at("T");
}

void expect_relative(const thermo::Wide& value, const std::string& text, double tolerance) {
  if (std::isinf(ln_of(text))) {
    EXPECT_EQ(value.to_double(), 0);
    return;
  }
  EXPECT_EQ(value < 0, text.front() == '-');
  EXPECT_NEAR(value.ln(), ln_of(text), tolerance);
}

TEST(ReferenceCurves, ShortRangeChains) {
  for (const int size : {34, 1000}) {
    const auto table = solve(short_range(1, size), {.name = methods::Name::exact}).table;
    for (const Row& row : read_reference("thermo_short_d1_L" + std::to_string(size))) {
      SCOPED_TRACE(label(row));
      const thermo::Quantities values = point_for(table, row).values;
      expect_relative(values.energy, row.at("U"), 1e-8);
      expect_relative(values.entropy, row.at("S"), 1e-8);
      expect_relative(values.free_energy, row.at("F"), 1e-8);
      expect_relative(values.abs_m.value(), row.at("M"), 1e-8);
      expect_relative(values.sigma, row.at("sigma"), 1e-7);
    }
  }
}

TEST(ReferenceCurves, PartsRemoveTheBinningBiasOfTheLongRangeChain) {
  const levels::LevelTable table = enumerated(long_range(1, 34, 0.8));
  for (const Row& row : read_reference("thermo_long_d1_L34_alpha0.8")) {
    SCOPED_TRACE(label(row));
    const thermo::Quantities values = point_for(table, row).values;
    EXPECT_NEAR(values.energy.to_double(), std::stod(row.at("U")), 0.01);
    EXPECT_NEAR(values.abs_m.value().to_double(), std::stod(row.at("M")), 0.01);
    EXPECT_NEAR(values.sigma.to_double(), std::stod(row.at("sigma")), 0.01);
    expect_relative(values.entropy, row.at("S"), 1e-3);
  }
}

}  // namespace
}  // namespace qdos::testing
