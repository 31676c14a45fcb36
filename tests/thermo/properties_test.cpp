// Seeded properties of every entropy and average, on random small tables.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "support/curves.hpp"
#include "support/magnetic_tables.hpp"
#include "task/random.hpp"

namespace qdos::testing {
namespace {

using thermo::Averages;
using thermo::Request;

levels::LevelTable random_table(task::Random& random) {
  levels::LevelTable table;
  double energy = random.below(2) == 0 ? 0 : 2 * random.uniform() - 1;
  const int count = 2 + random.below(6);
  for (int k = 0; k < count; ++k) {
    const double omega = std::floor(std::exp(random.uniform() * (1 + 1.5 * k)));
    table.levels.push_back({k, energy, std::log(omega), 0, 10 * random.uniform()});
    energy += 0.1 + 2 * random.uniform();
  }
  return table;
}

Request with_parameter(Request request, double q) {
  if (request.entropy == "kaniadakis") {
    request.kappa = {std::min(0.9, std::abs(q - 1))};
  } else {
    request.q = {q};
  }
  return request;
}

/// F from the definitions, for the probability of one state of each level.
double free_energy(const levels::LevelTable& table, const Request& request,
                   const std::vector<double>& ln_weights, double t) {
  const bool kaniadakis = request.entropy == "kaniadakis";
  const double q = kaniadakis ? 1 : request.q[0];
  double norm = 0;
  for (std::size_t k = 0; k < ln_weights.size(); ++k) {
    norm += std::exp(table.levels[k].ln_omega + ln_weights[k]);
  }
  double power_sum = 0;
  double energy = 0;
  double entropy = 0;
  for (std::size_t k = 0; k < ln_weights.size(); ++k) {
    const double omega = std::exp(table.levels[k].ln_omega);
    const double p = std::exp(ln_weights[k]) / norm;
    const double power = omega * std::pow(p, q);
    power_sum += power;
    energy += table.levels[k].energy * (request.averages == Averages::standard ? omega * p : power);
    if (kaniadakis) {
      const double kappa = request.kappa[0];
      entropy += omega * (std::pow(p, 1 - kappa) - std::pow(p, 1 + kappa)) / (2 * kappa);
    }
  }
  if (request.averages == Averages::escort) energy /= power_sum;
  if (request.entropy == "tsallis") entropy = (1 - power_sum) / (q - 1);
  if (request.entropy == "renyi") entropy = std::log(power_sum) / (1 - q);
  return energy - t * entropy;
}

struct Minimum {
  double free_energy = INFINITY;
  std::vector<double> ln_weights{};
};

/// Coordinate descent, from a start for each number of occupied levels.
Minimum minimise(const levels::LevelTable& table, const Request& request, double t,
                 double last_step = 1e-3) {
  Minimum lowest;
  for (std::size_t occupied = 1; occupied <= table.levels.size(); ++occupied) {
    std::vector<double> ln_weights(table.levels.size(), -400);
    std::fill_n(ln_weights.begin(), occupied, 0);
    double best = free_energy(table, request, ln_weights, t);
    for (double step = 8; step > last_step; step /= 2) {
      for (int sweep = 0; sweep < 6; ++sweep) {
        for (std::size_t k = 0; k < 2 * occupied; ++k) {
          std::vector<double> trial = ln_weights;
          trial[k / 2] += k % 2 == 0 ? step : -step;
          const double value = free_energy(table, request, trial, t);
          if (value >= best) continue;
          best = value;
          ln_weights = trial;
        }
      }
    }
    if (best < lowest.free_energy) lowest = {best, ln_weights};
  }
  return lowest;
}

/// The request's average of f(M) over all states, with a weight for each energy.
double average(const JointCounts& counts, const Request& request,
               const std::vector<double>& ln_weights, const auto& f) {
  const double power = request.averages == Averages::standard ? 1 : request.q[0];
  long double norm = 0;
  long double total = 0;
  long double sum = 0;
  auto ln_weight = ln_weights.begin();
  for (const auto& [energy, by_m] : counts) {
    for (const auto& [m, count] : by_m) {
      norm += count * std::exp(*ln_weight);
      total += count * std::exp(power * *ln_weight);
      sum += count * std::exp(power * *ln_weight) * f(m);
    }
    ++ln_weight;
  }
  if (request.averages == Averages::unnormalized) total = std::pow(norm, power);
  return static_cast<double>(sum / total);
}

class Properties : public ::testing::TestWithParam<Request> {
 protected:
  /// With q spread over 0.1 to 2.5, and T taken from the part of the curve where U changes.
  template <class Check>
  void for_random_cases(int count, const Check& check) {
    task::Random random(7, {});
    for (int i = 0; i < count; ++i) {
      const levels::LevelTable table = random_table(random);
      const double q = i % 2 == 0 ? 0.1 + 0.85 * random.uniform() : 1.05 + 1.45 * random.uniform();
      const Request request = with_parameter(GetParam(), q);
      const std::vector<thermo::Point> points = curve_of(table, request).points;
      const double ln_t = points[random.below(static_cast<int>(points.size()))].ln_t + 0.01;
      SCOPED_TRACE(::testing::Message() << "case " << i << ", q = " << q << ", ln T = " << ln_t);
      check(table, request, ln_t);
    }
  }
};

TEST_P(Properties, DirectMinimisationFindsNoLowerFreeEnergy) {
  int reached = 0;
  constexpr int cases = 40;
  for_random_cases(cases, [&](const auto& table, const Request& request, double ln_t) {
    const double ours = point_at(table, request, ln_t).values.free_energy.to_double();
    const double direct = minimise(table, request, std::exp(ln_t)).free_energy;
    EXPECT_LE(ours, direct + 1e-10 * (1 + std::abs(direct)));
    reached += static_cast<int>(direct - ours < 1e-4 * (1 + std::abs(ours)));
  });
  EXPECT_GT(reached, 0.8 * cases);  // Nor is ours lower than any distribution attains.
}

TEST_P(Properties, ObservablesAreThoseOfTheDirectMinimum) {
  // A ring of four in a field of -1: its one ground state lies at E = -8.
  JointCounts counts;
  for (unsigned state = 0; state < 16; ++state) {
    const int down = std::popcount(state);
    const int walls = std::popcount(state ^ (state >> 1U | (state & 1U) << 3U));
    counts[2 * walls - 2 * down][4 - 2 * down] += 1;
  }
  const levels::LevelTable table = table_of(counts);
  for (const auto& [q, t] : {std::pair(0.8, 3.0), {0.8, 9.0}, {1.25, 4.0}, {1.25, 15.0}}) {
    SCOPED_TRACE(::testing::Message() << "q = " << q << ", T = " << t);
    const Request request = with_parameter(GetParam(), q);
    const std::vector<double> ln_weights = minimise(table, request, t, 1e-6).ln_weights;
    const auto mean = [&](int power) {
      return average(counts, request, ln_weights, [&](int m) { return std::pow(m, power); });
    };
    const double abs_m = average(counts, request, ln_weights, [](int m) { return std::abs(m); });
    const thermo::Quantities ours = point_at(table, request, std::log(t)).values;
    for (const auto& [found, right] :
         {std::pair(ours.moment<1>(), mean(1)),
          {ours.moment<2>(), mean(2)},
          {ours.moment<4>(), mean(4)},
          {ours.derived.at(0).value(), (mean(2) - abs_m * abs_m) / t},
          {ours.derived.at(1).value(), 1 - mean(4) / (3 * mean(2) * mean(2))}}) {
      EXPECT_NEAR(found.to_double(), right, 1e-4 * (1 + std::abs(right)));
    }
  }
}

TEST_P(Properties, TemperatureAndHeatCapacityAreSlopes) {
  int moving = 0;
  for_random_cases(30, [&](const auto& table, Request request, double ln_t) {
    constexpr double step = 1e-5;
    request.ln_temperatures = {ln_t - step, ln_t, ln_t + step};
    const std::vector<thermo::Point> points = curve_of(table, request).points;
    const double heat = energy(points[2]) - energy(points[0]);
    if (std::abs(heat) < 1e-8) return;
    ++moving;
    const double t = std::exp(ln_t);
    const double gain = (points[2].values.entropy - points[0].values.entropy).to_double();
    EXPECT_NEAR(t * gain / heat, 1, 1e-3);
    EXPECT_NEAR(points[1].values.heat_capacity.value().to_double() * t * 2 * step / heat, 1, 1e-3);
  });
  EXPECT_GT(moving, 12);
}

TEST_P(Properties, AShiftOfAllEnergiesShiftsOnlyUAndF) {
  // Unnormalized averages depend on the zero of energy, unless q = 1.
  const bool unnormalized = GetParam().averages == Averages::unnormalized;
  for_random_cases(12, [&](levels::LevelTable table, Request request, double ln_t) {
    constexpr double shift = -123.25;
    if (unnormalized) request.q = {1};
    const thermo::Quantities before = point_at(table, request, ln_t).values;
    for (levels::Level& level : table.levels) level.energy += shift;
    const thermo::Quantities after = point_at(table, request, ln_t).values;
    const auto expect_change = [](const thermo::Wide& from, const thermo::Wide& to, double change) {
      EXPECT_NEAR((to - from).to_double(), change, 1e-8 * (1 + abs(from).to_double()));
    };
    expect_change(before.energy, after.energy, shift);
    expect_change(before.free_energy, after.free_energy, shift);
    expect_change(before.entropy, after.entropy, 0);
    expect_change(before.sigma, after.sigma, 0);
    expect_change(before.abs_m.value(), after.abs_m.value(), 0);
    expect_change(before.heat_capacity.value(), after.heat_capacity.value(), 0);
  });
}

TEST_P(Properties, JoinsBoltzmannAtQEqualOne) {
  task::Random random(11, {});
  for (int i = 0; i < 5; ++i) {
    const levels::LevelTable table = random_table(random);
    const double t = std::exp(4 * random.uniform() - 2);
    double z = 0;
    double mean = 0;
    double square = 0;
    double abs_m = 0;
    for (const levels::Level& level : table.levels) {
      const double weight = std::exp(level.ln_omega - level.energy / t);
      z += weight;
      mean += weight * level.energy;
      square += weight * level.energy * level.energy;
      abs_m += weight * level.abs_m.value();
    }
    mean /= z;
    for (const double q : {1 - 1e-9, 1 - 1e-15, 1.0, 1 + 1e-15, 1 + 1e-9}) {
      SCOPED_TRACE(::testing::Message() << "case " << i << ", q - 1 = " << q - 1);
      const double tolerance = 1e-10 + 200 * std::abs(q - 1);
      const auto values = point_at(table, with_parameter(GetParam(), q), std::log(t)).values;
      EXPECT_NEAR(values.energy.to_double(), mean, tolerance);
      EXPECT_NEAR(values.entropy.to_double(), std::log(z) + mean / t, tolerance);
      EXPECT_NEAR(values.abs_m.value().to_double(), abs_m / z, tolerance);
      EXPECT_NEAR(values.heat_capacity.value().to_double(), (square / z - mean * mean) / t / t,
                  5 * tolerance);
    }
  }
}

TEST_P(Properties, TheDefaultGridHoldsEquilibriumStatesAndReportsEveryLargeStep) {
  for_random_cases(30, [&](const levels::LevelTable& table, Request request, double) {
    const thermo::Curve grid = curve_of(table, request);
    for (const thermo::Point& point : grid.points) request.ln_temperatures.push_back(point.ln_t);
    const thermo::Curve again = curve_of(table, request);
    const double range = table.levels.back().energy - table.levels.front().energy;
    for (std::size_t i = 1; i < grid.points.size(); ++i) {
      const thermo::Point& low = grid.points[i - 1];
      const thermo::Point& high = grid.points[i];
      ASSERT_LT(low.ln_t, high.ln_t);
      EXPECT_NEAR(energy(again.points[i]), energy(high), 1e-6 * (1 + std::abs(energy(high))));
      if (request.averages == Averages::unnormalized) continue;
      const bool jumps = std::ranges::any_of(grid.transitions, [&](const auto& transition) {
        return low.ln_t <= transition.ln_t && transition.ln_t <= high.ln_t;
      });
      EXPECT_TRUE(jumps || energy(high) - energy(low) <= 0.01 * range);
    }
  });
}

INSTANTIATE_TEST_SUITE_P(
    Entropies, Properties,
    ::testing::Values(Request{"tsallis"}, Request{.averages = Averages::standard},
                      Request{.averages = Averages::unnormalized}, Request{"renyi"},
                      Request{.entropy = "renyi", .averages = Averages::standard},
                      Request{.entropy = "kaniadakis", .averages = Averages::standard}),
    [](const auto& test) { return test.param.entropy + std::to_string(test.index); });

}  // namespace
}  // namespace qdos::testing
