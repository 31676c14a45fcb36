// Errors from nearby states, against those from solving every row again for every variant.
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "support/curves.hpp"
#include "task/random.hpp"
#include "thermo/curves/error_method.hpp"

namespace qdos::testing {
namespace {

using thermo::Averages;
using thermo::Quantities;
using thermo::Request;
using thermo::Wide;

/// The two methods agree to this share of an error, plus the next share of its value.
constexpr double of_error = 2e-3;
constexpr double of_value = 1e-9;

/// A ground state under bins of two wide parts, whose ln Ω rises by about `ln_top`.
levels::LevelTable binned_table(int bins, double ln_top) {
  task::Random random(11, {});
  levels::LevelTable table;
  table.system.dimension = 1;
  table.levels.push_back({0, -7, std::log(2), 0, 100.0});
  table.levels[0].moments = levels::moments_of(100);
  for (int k = 1; k <= bins; ++k) {
    const double x = 1.0 * k / bins;
    const double m = 99 * std::sqrt(1 - x);
    const double ln_omega = 1 + ln_top * x * (2 - x) + std::sin(k) + random.uniform();
    levels::Level level{k, 4.0 * k, ln_omega, 0, m, {}, {}, levels::moments_of(m + 1)};
    for (const double side : {-1.0, 1.0}) {
      const double below = 0.2 + 0.7 * random.uniform();
      level.parts.push_back({level.energy + side, 0.5, m - side / 8, below, 1.1 - below,
                             levels::moments_of(m + 1 - side / 8)});
    }
    table.levels.push_back(level);
  }
  return table;
}

/// With three deviations that change everything that one can: a drift of ln Ω by up to `size`, and
/// noise in every level and in the lower half of the parts.
levels::LevelTable sampled(levels::LevelTable table, double size) {
  task::Random random(12, {});
  const auto noise = [&] { return size * (random.uniform() - 0.5) / 4; };
  const auto noisy_moments = [&] { return levels::Moments{noise(), 1e2 * noise(), 1e6 * noise()}; };
  const auto count = static_cast<double>(table.levels.size());
  for (const double pitch : {1.5, -4.0, 9.0}) {
    levels::Deviation& deviation = table.deviations.emplace_back();
    for (const levels::Level& level : table.levels) {
      const double drift = size * std::sin(pitch * static_cast<double>(level.bin) / count);
      deviation.ln_omega.push_back(drift + noise());
      deviation.abs_m.push_back(noise());
      deviation.moments.push_back(noisy_moments());
      deviation.part_ln_share.push_back(noise());
      deviation.part_abs_m.push_back(noise());
      deviation.part_energy.push_back(noise());
      deviation.part_moments.push_back(noisy_moments());
    }
  }
  return table;
}

std::vector<Wide> every_column(const Quantities& of) {
  std::vector<Wide> all{of.energy, of.entropy, of.free_energy, of.sigma};
  for (const auto& value : {of.abs_m, of.heat_capacity}) all.push_back(value.value_or(0));
  for (const Wide& moment : of.moments.value_or(thermo::WideMoments{})) all.push_back(moment);
  for (std::size_t k = 0; k < thermo::derived_names().size(); ++k)
    all.push_back(of.derived.at(k).value_or(0));
  return all;
}

void expect_agreement(const Wide& ours, const Wide& right, const Wide& value, std::size_t column) {
  EXPECT_LE(abs(ours - right), of_error * right + of_value * abs(value))
      << "column " << column << ": " << (ours / value).to_double() << " of the value, for "
      << (right / value).to_double();
}

/// Returns the share of the rows whose errors differ at all, and so were not solved again.
double compare(const levels::LevelTable& table, const Request& request) {
  SCOPED_TRACE(::testing::Message() << request.entropy << ", q = " << request.q.at(0));
  const thermo::Curve ours = curve_of(table, request);
  const thermo::Curve right =
      compute_curves(table, request, thermo::ErrorMethod::solve_again).at(0);
  double different = 0;
  for (std::size_t i = 0; i < right.points.size(); ++i) {
    const thermo::Point& point = ours.points.at(i);
    SCOPED_TRACE(::testing::Message() << "ln T = " << point.ln_t);
    const std::vector<Wide> values = every_column(point.values);
    const std::vector<Wide> errors = every_column(point.errors.value());
    const std::vector<Wide> solved = every_column(right.points[i].errors.value());
    EXPECT_EQ(values, every_column(right.points[i].values));
    for (std::size_t k = 0; k < values.size(); ++k) {
      expect_agreement(errors.at(k), solved.at(k), values[k], k);
    }
    if (errors != solved) ++different;
  }
  for (std::size_t i = 0; i < right.transitions.size(); ++i) {
    SCOPED_TRACE(::testing::Message() << "jump " << i);
    const thermo::Transition& jump = ours.transitions.at(i);
    expect_agreement(jump.ln_t_error.value(), right.transitions[i].ln_t_error.value(), 1, 0);
    expect_agreement(jump.jump_error.value(), right.transitions[i].jump_error.value(), jump.jump(),
                     1);
  }
  return different / static_cast<double>(right.points.size());
}

// At q = 0.3 and 1.9, T, S and C lie past the range of a double.
TEST(NearbyStates, GiveTheErrorsOfALargeTable) {
  const levels::LevelTable table = sampled(binned_table(400, 1500), 0.02);
  for (const double q : {0.3, 0.99, 1 - 1e-9, 1.0, 1 + 1e-9, 1.01, 1.9}) {
    EXPECT_GT(compare(table, {.q = {q}}), 0.5) << "q = " << q;
  }
  EXPECT_GT(compare(table, {.entropy = "renyi", .q = {1.4}}), 0.5);
  EXPECT_GT(compare(table, {.q = {0.7}, .averages = Averages::standard}), 0.5);
}

TEST(NearbyStates, GiveTheErrorsOfLooseTablesAndBesideCutOffs) {
  for (const double size : {0.01, 0.5}) {
    const levels::LevelTable table = sampled(binned_table(30, 20), size);
    for (const double q : {1e-6, 0.6, 0.9, 1.2, 5.0}) {
      EXPECT_GT(compare(table, {.q = {q}}), 0.25) << "q = " << q;
    }
    EXPECT_GT(compare(table, {.entropy = "renyi", .q = {0.7}}), 0);
    EXPECT_GT(compare(table, {.q = {1.3}, .averages = Averages::standard}), 0);
  }
}

TEST(NearbyStates, GiveTheBiasOfBinningAndRoundingAlone) {
  levels::LevelTable table = binned_table(30, 20);
  table.system.rounding = 1e-3;
  table.levels[0].ln_omega = std::log(12);
  for (const double q : {0.6, 1.0, 1.5}) EXPECT_GT(compare(table, {.q = {q}}), 0.25) << "q = " << q;
}

TEST(NearbyStates, GiveTheErrorsAtExtremeTemperaturesAndAroundAJump) {
  const levels::LevelTable table = sampled(binned_table(30, 20), 0.05);
  const double jump = curve_of(table, {.q = {0.6}}).transitions.at(0).ln_t;
  std::vector<double> ln_temperatures;
  for (int k = 0; k < 10; ++k) {
    const double far = std::pow(2.5, k);
    ln_temperatures.insert(ln_temperatures.end(), {-far, far, jump - 0.1 / far, jump + 0.1 / far});
  }
  for (const double q : {0.6, 1 - 1e-9, 1.0, 1 + 1e-9, 1.5}) {
    EXPECT_GT(compare(table, {.q = {q}, .ln_temperatures = ln_temperatures}), 0.25) << "q = " << q;
  }
}

TEST(NearbyStates, AreNotUsedWhereTheyDoNotHold) {
  levels::LevelTable exact = binned_table(30, 20);
  for (levels::Level& level : exact.levels) level.parts.clear();
  levels::LevelTable table = sampled(exact, 0.01);
  EXPECT_GT(compare(table, {.q = {1.2}}), 0.5);
  EXPECT_EQ(compare(table, {.q = {1e3}}), 0);
  EXPECT_EQ(compare(table, {.q = {1.2}, .branches = true}), 0);
  // A line that did not matter comes to.
  for (levels::Deviation& deviation : table.deviations) deviation.ln_omega[20] = 40;
  EXPECT_EQ(compare(table, {.q = {1}}), 0);

  // The ground state itself moves.
  table = binned_table(30, 20);
  table.levels.erase(table.levels.begin());
  EXPECT_EQ(compare(table, {.q = {1.2}}), 0);
}

}  // namespace
}  // namespace qdos::testing
