#include "thermo/scaling.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "support/curves.hpp"

namespace qdos::testing {
namespace {

thermo::Scales scales(int spins, double q) {
  return thermo::scales_of({.entropy = "tsallis", .parameter = q, .system = {spins}}).value();
}

TEST(Scaling, NTilde) {
  EXPECT_DOUBLE_EQ(thermo::n_tilde({1000, 1, 0.8}), (std::pow(1000, 0.2) - 0.8) / 0.2);
  EXPECT_DOUBLE_EQ(thermo::n_tilde({1024, 2, 2.0}), 1 + std::log(1024));
  EXPECT_NEAR(thermo::n_tilde({1024, 2, 2 + 1e-12}), 1 + std::log(1024), 1e-10);
  EXPECT_EQ(thermo::n_tilde({1000, 1}), 1);
}

TEST(Scaling, TheStrengthDropsOutOfTheScaledCurves) {
  std::vector<thermo::Curve> curves;
  for (const double strength : {1.0, 0.25, 30.0}) {
    levels::LevelTable table = chain_table(100);
    table.system.family.strength = strength;
    for (levels::Level& level : table.levels) level.energy *= strength;
    curves.push_back(curve_of(table, {.q = {1.1}}));
  }
  EXPECT_LT(thermo::measure_collapse(curves).at(0).merit.value(), 1e-3);
  EXPECT_EQ(thermo::n_tilde({.spins = 1000, .dimension = 1, .family = {.strength = -2}}), 2);
  EXPECT_EQ(thermo::n_tilde({.spins = 1000, .dimension = 1, .alpha = 0.8, .family = {.kac = true}}),
            1);
}

TEST(Scaling, Factors) {
  for (const double q : {0.5, 1.5}) {
    const double a = (std::pow(2, 20 * (1 - q)) - 1) / (1 - q);
    EXPECT_NEAR(scales(20, q).a.to_double() / a, 1, 1e-13);
    EXPECT_NEAR(scales(20, q).a_s.to_double(), 2046, 1e-10);
    EXPECT_NEAR(scales(20, q).a_u.to_double() / (a * a / 2046), 1, 1e-13);
  }
  EXPECT_DOUBLE_EQ(scales(20, 1).a_u.to_double(), 20 * std::numbers::ln2);
}

TEST(Scaling, LargeNLaws) {
  constexpr int spins = 20000;
  const levels::LevelTable table = chain_table(spins);
  for (const double q : {0.1, 0.5, 0.9, 1.1, 1.5, 1.9}) {
    const thermo::Curve curve = curve_of(table, {.q = {q}});
    for (const thermo::Point& point : curve.points) {
      const double t = (thermo::Wide::exp(point.ln_t) * scales(spins, q).a_u / spins).to_double();
      if (q < 1 && std::abs(t - 1) < 1e-3) continue;
      const double law = q > 1 ? std::sqrt(std::min(t, 1.0)) : static_cast<double>(t > 1);
      ASSERT_NEAR(energy(point) / spins, law, 0.06) << "q = " << q << ", t = " << t;
    }
    EXPECT_EQ(curve.transitions.size(), q < 1 ? 1U : 0U);
  }
}

TEST(Scaling, TheMeritTellsAGoodCollapseFromABadOne) {
  const auto merits = [](double q, const std::vector<int>& sizes, int mislabel = 0) {
    std::vector<thermo::Curve> curves;
    curves.reserve(sizes.size());
    for (const int spins : sizes) curves.push_back(curve_of(chain_table(spins), {.q = {q}}));
    curves.back().system.spins = sizes.back() + mislabel;
    return thermo::measure_collapse(curves);
  };
  const std::vector<thermo::Collapse> large = merits(1.1, {400, 800, 1000});
  ASSERT_EQ(large.size(), 4U);
  EXPECT_EQ(large[0].quantity, "U");
  EXPECT_LT(large[0].merit.value(), 0.005);
  EXPECT_FALSE(large[1].merit);  // These tables have no M.
  EXPECT_GT(merits(1.1, {34, 100, 1000})[0].merit.value(), 5 * large[0].merit.value());
  EXPECT_GT(merits(1.1, {400, 800, 1000}, 20)[0].merit.value(), 0.05);
  EXPECT_THROW(merits(1, {34}), std::invalid_argument);
}

}  // namespace
}  // namespace qdos::testing
