// Tables of so many levels that sums go by series, against sums that are taken level by level.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/curves.hpp"
#include "task/random.hpp"

namespace qdos::testing {
namespace {

using thermo::Averages;
using thermo::Quantities;
using thermo::Request;

/// Uneven levels under a concave ln Ω that rises to 80, with a modulation and some roughness.
levels::LevelTable rough_table(int count) {
  task::Random random(7, {});
  levels::LevelTable table;
  for (int k = 0; k < count; ++k) {
    const double x = k == 0 ? 0 : (k + 0.8 * random.uniform()) / count;
    const double m = 100 * (1 - x) + random.uniform();
    levels::Level& level = table.levels.emplace_back(levels::Level{
        k, 500 * x, 1 + 200 * x * (1 - 0.625 * x) + std::sin(150 * x) + random.uniform() / 2, 0,
        m});
    level.moments = levels::moments_of(m + 1);
  }
  return table;
}

/// The escort state at one T', straight from the definitions.
struct Escort {
  long double energy = 0;
  long double sigma = 0;
  long double abs_m = 0;
  long double m4 = 0;
  long double renyi = 0;
  long double t_renyi = 0;

  Escort(const levels::LevelTable& table, double q, long double t_prime) {
    const long double s = 1 - static_cast<long double>(q);
    long double total = 0;
    long double norm = 0;
    long double square = 0;
    for (const levels::Level& level : table.levels) {
      const long double base = 1 - s * level.energy / t_prime;
      if (base <= 0) break;
      const long double weight =
          std::exp(level.ln_omega + (q == 1 ? -level.energy / t_prime : q / s * std::log(base)));
      total += weight;
      norm += weight * base;
      energy += weight * level.energy;
      square += weight * level.energy * level.energy;
      abs_m += weight * level.abs_m.value();
      m4 += weight * level.moments.value()[levels::moment_index(4)];
    }
    for (long double* sum : {&energy, &square, &abs_m, &m4}) *sum /= total;
    sigma = std::sqrt(std::max(0.0L, square - energy * energy));
    t_renyi = t_prime - s * energy;
    renyi =
        q == 1 ? std::log(total) + energy / t_prime : (std::log(total) - q * std::log(norm)) / s;
  }
};

void expect_relative(const thermo::Wide& ours, long double right, double tolerance) {
  EXPECT_NEAR(ours.to_double(), static_cast<double>(right), tolerance * std::abs(right));
}

TEST(ManyLevels, SeriesMatchSumsOverEveryLevel) {
  const levels::LevelTable table = rough_table(1500);
  const std::vector<double> ln_temperatures{0.7, 1, 1.5, 2.5, 4, 8};
  for (const double q : {0.2, 0.5, 0.6, 0.9, 0.999, 1.0, 1.02, 1.3, 2.0, 10.0}) {
    const Request request{.entropy = "renyi", .q = {q}, .ln_temperatures = ln_temperatures};
    const thermo::Curve curve = curve_of(table, request);
    for (const thermo::Point& point : curve.points) {
      SCOPED_TRACE(::testing::Message() << "q = " << q << ", ln T = " << point.ln_t);
      const long double t_prime =
          std::exp(static_cast<long double>(point.auxiliary.value().ln_t_prime));
      const Escort right(table, q, t_prime);
      const Quantities& ours = point.values;
      expect_relative(std::exp(point.ln_t), right.t_renyi, 1e-11);
      expect_relative(ours.energy, right.energy, 1e-11);
      expect_relative(ours.entropy, right.renyi, 1e-11);
      expect_relative(ours.sigma, right.sigma, 1e-11);
      expect_relative(ours.abs_m.value(), right.abs_m, 1e-11);
      expect_relative(ours.moment<4>(), right.m4, 1e-11);
      const Escort colder(table, q, t_prime * (1 - 1e-8L));
      const Escort hotter(table, q, t_prime * (1 + 1e-8L));
      expect_relative(ours.heat_capacity.value(),
                      (hotter.energy - colder.energy) / (hotter.t_renyi - colder.t_renyi), 1e-5);
    }
  }
}

TEST(ManyLevels, NoStateHasALowerFreeEnergyThanARenyiRow) {
  const levels::LevelTable table = rough_table(150);
  for (const double q : {0.1, 0.4, 0.5, 0.6, 0.7, 0.85}) {
    std::vector<Escort> states;
    for (int step = 1; step <= 4000; ++step) states.emplace_back(table, q, (1 - q) * step / 8);
    const thermo::Curve curve = curve_of(table, {.entropy = "renyi", .q = {q}});
    EXPECT_GE(curve.transitions.size(), 3U) << "q = " << q;
    for (const thermo::Point& point : curve.points) {
      const double t = std::exp(point.ln_t);
      const auto free_energy = [t](const Escort& state) { return state.energy - t * state.renyi; };
      const long double lowest = free_energy(std::ranges::min(states, {}, free_energy));
      ASSERT_LE(point.values.free_energy.to_double(), lowest + 1e-9 * (1 + t))
          << "q = " << q << ", T = " << t;
    }
  }
}

std::vector<thermo::Wide> columns(const Quantities& values) {
  std::vector<thermo::Wide> all{values.energy,        values.entropy,
                                values.free_energy,   values.sigma,
                                values.abs_m.value(), values.heat_capacity.value(),
                                values.moment<2>(),   values.moment<4>()};
  for (std::size_t k = 0; k < thermo::derived_names().size(); ++k)
    all.push_back(values.derived.at(k).value());
  return all;
}

// The larger deviations are far from linear: at q = 1.9 they change T by a factor of up to 2.
TEST(ManyLevels, ErrorsAreTheChangesThatTheDeviationsMakeToTheTable) {
  const levels::LevelTable exact = rough_table(600);
  const std::vector<Request> requests{
      {.q = {0.7}, .ln_temperatures = {-17, -14}},
      {.q = {1}, .ln_temperatures = {0, 1, 2}},
      {.q = {1.1}, .ln_temperatures = {-3, 2, 8, 11}},
      {.q = {1.9}, .ln_temperatures = {-30, 60, 75}},
      {.q = {0.8}, .ln_temperatures = {-14, -12}, .averages = Averages::standard},
      {.q = {1.2}, .ln_temperatures = {2, 5}, .averages = Averages::unnormalized},
      {.entropy = "renyi", .q = {1.4}, .ln_temperatures = {1, 3}}};
  for (const double size : {1e-3, 0.4}) {
    levels::LevelTable table = exact;
    std::vector<levels::LevelTable> moved(3, exact);
    for (std::size_t d = 0; d < moved.size(); ++d) {
      levels::Deviation& deviation = table.deviations.emplace_back();
      for (levels::Level& level : moved[d].levels) {
        const double wave = std::sin(level.energy * static_cast<double>(d + 1) / 200);
        level.ln_omega += deviation.ln_omega.emplace_back(2 * size * wave);
        level.abs_m.value() += deviation.abs_m.emplace_back(-size * wave);
      }
    }
    for (const Request& request : requests) {
      const thermo::Curve curve = curve_of(table, request);
      for (const thermo::Point& point : curve.points) {
        SCOPED_TRACE(::testing::Message() << "q = " << request.q[0] << ", ln T = " << point.ln_t);
        const auto values = columns(point.values);
        std::vector<thermo::Wide> squares(values.size());
        for (const levels::LevelTable& other : moved) {
          const auto changed = columns(point_at(other, request, point.ln_t).values);
          for (std::size_t k = 0; k < values.size(); ++k) {
            squares[k] += (changed[k] - values[k]) * (changed[k] - values[k]);
          }
        }
        const auto errors = columns(point.errors.value());
        EXPECT_GT(errors[0], 0);
        for (std::size_t k = 0; k < values.size(); ++k) {
          EXPECT_LE(abs(errors[k] - sqrt(squares[k])), 1e-6 * errors[k] + 1e-11 * abs(values[k]))
              << "column " << k;
        }
      }
    }
  }
}

}  // namespace
}  // namespace qdos::testing
