#include "qdos/thermo/curve.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "support/curves.hpp"
#include "task/random.hpp"

namespace qdos::testing {
namespace {

using thermo::Averages;
using thermo::Request;
using thermo::Stability;

TEST(Curves, EscortAtQIsStandardAtItsInverse) {
  for (const int spins : {34, 1000}) {
    const levels::LevelTable table = chain_table(spins);
    for (const double q : {0.3, 0.8, 1.25, 1.9}) {
      Request standard{.q = {1 / q}, .averages = Averages::standard};
      const thermo::Curve escort = curve_of(table, {.q = {q}, .branches = true});
      for (const thermo::Point& point : escort.points) {
        standard.ln_temperatures.push_back(point.auxiliary.value().ln_t_dual);
      }
      const thermo::Curve mapped = curve_of(table, standard);
      for (std::size_t i = 0; i < escort.points.size(); ++i) {
        const thermo::Point& third = escort.points[i];
        const thermo::Point& first = mapped.points[i];
        ASSERT_NEAR(energy(first), energy(third), 1e-9 * spins) << "q = " << q;
        ASSERT_NEAR(first.auxiliary.value().ln_t_dual, third.ln_t, 1e-9) << "q = " << q;
        // T_3(q) = T_1(1/q) (Σ p^(1/q))^(q+1), where the sum follows from S_1.
        const thermo::Wide sum = 1 + (1 - 1 / q) * first.values.entropy;
        if (sum > 1e-4) {
          ASSERT_NEAR(third.ln_t, first.ln_t + (q + 1) * sum.ln(), 1e-9) << "q = " << q;
        }
      }
    }
  }
}

TEST(Curves, AJumpJoinsStatesOfEqualFreeEnergyAndSkipsTheLoop) {
  const levels::LevelTable table = chain_table(34);
  const thermo::Curve loop = curve_of(table, {.q = {0.6}, .branches = true});
  ASSERT_EQ(loop.transitions.size(), 1U);
  const thermo::Transition& jump = loop.transitions[0];
  EXPECT_NEAR((jump.above.free_energy - jump.below.free_energy).to_double(), 0, 1e-10);
  EXPECT_EQ(energy(point_at(table, {.q = {0.6}}, jump.ln_t - 1e-8)), 0);
  EXPECT_NEAR(energy(point_at(table, {.q = {0.6}}, jump.ln_t + 1e-8)), jump.jump().to_double(),
              1e-6);

  int unstable = 0;
  for (std::size_t i = 1; i < loop.points.size(); ++i) {
    const thermo::Point& point = loop.points[i];
    const thermo::Point& before = loop.points[i - 1];
    EXPECT_GE(point.auxiliary.value().ln_t_prime, before.auxiliary.value().ln_t_prime);
    EXPECT_LE(energy(point) - energy(before), 34.0 / 256);
    const bool inside =
        (energy(point) > 0 || point.ln_t > jump.ln_t) && point.values.energy < jump.above.energy;
    EXPECT_EQ(point.stability == Stability::stable, !inside);
    unstable += static_cast<int>(point.stability == Stability::unstable);
  }
  EXPECT_GT(unstable, 50);
}

TEST(Curves, ALevelThatOutweighsAllBelowItIsNotPassedOver) {
  levels::LevelTable table;
  table.levels = {{0, 0, 0}, {1, 1, 50}, {2, 2, 80}};
  // Each level alone has F = E - T ln Ω, so the second is lowest from T = 1/50 to 1/30.
  for (const double q : {0.2, 0.5, 0.7}) {
    for (const double t : {0.021, 0.025, 0.033}) {
      const thermo::Point point = point_at(table, {.entropy = "renyi", .q = {q}}, std::log(t));
      EXPECT_NEAR(point.values.free_energy.to_double(), 1 - 50 * t, 1e-9) << q << ", " << t;
    }
  }
}

TEST(Curves, ABranchThatIsLowestOnlyBrieflyHasBothItsJumps) {
  const Request request{.entropy = "renyi", .q = {0.5}};
  for (const double ln_omega : {79.2, 80.2, 81.2}) {
    SCOPED_TRACE(ln_omega);
    levels::LevelTable table;
    table.levels = {{0, 0, 0}, {1, 1, 0}, {2, 2, 80}, {3, 2.005, ln_omega}};
    const double ln_t = curve_of(table, request).transitions.at(0).ln_t;
    // At that jump F = 0. This puts the second level's 1 - T ln Ω just below.
    table.levels[1].ln_omega = (1 + 5e-9) * std::exp(-ln_t);
    const thermo::Curve curve = curve_of(table, request);
    ASSERT_EQ(curve.transitions.size(), 2U);
    EXPECT_NEAR(curve.transitions[0].ln_t, ln_t - 5e-9, 1e-11);
    EXPECT_NEAR(curve.transitions[0].above.energy.to_double(), 1, 1e-9);
    EXPECT_NEAR(curve.transitions[1].below.energy.to_double(), 1, 1e-9);
  }
}

TEST(Curves, BranchesAtOneTemperatureAreAllItsStates) {
  const thermo::Curve curve = curve_of(
      chain_table(34), {.q = {0.6}, .ln_temperatures = {std::log(0.000876)}, .branches = true});
  ASSERT_GE(curve.points.size(), 3U);
  ASSERT_EQ(curve.points.size() % 2, 1U);
  EXPECT_EQ(curve.points[0].stability, Stability::stable);
  for (std::size_t i = 1; i < curve.points.size(); ++i) {
    EXPECT_EQ(curve.points[i].stability, i % 2 == 1 ? Stability::unstable : Stability::metastable);
  }
  for (const thermo::Point& point : curve.points) {
    const double t = (std::exp(point.auxiliary.value().ln_t_prime) - 0.4 * energy(point)) /
                     (1 + 0.4 * point.values.entropy.to_double());
    EXPECT_NEAR(t, 0.000876, 1e-12);
  }
}

TEST(Curves, ASingleLevelIsFlat) {
  levels::LevelTable table;
  table.levels = {{0, -3, std::log(4)}};
  for (const Request& request :
       {Request{.q = {0.5}}, Request{.q = {1}, .branches = true}, Request{.q = {2}},
        Request{.q = {0.5}, .branches = true}, Request{.entropy = "kaniadakis", .kappa = {0.5}}}) {
    const thermo::Curve curve = curve_of(table, request);
    ASSERT_GE(curve.points.size(), 2U);
    for (const thermo::Point& point : curve.points) {
      EXPECT_EQ(energy(point), -3);
      EXPECT_FALSE(point.values.abs_m);
      EXPECT_FALSE(point.errors);
    }
  }
  EXPECT_DOUBLE_EQ(point_at(table, {.q = {0.5}}, 0).values.entropy.to_double(), 2);
}

TEST(Curves, ExtremeParametersAndTemperaturesStayInsideTheSpectrum) {
  const levels::LevelTable table = chain_table(60);
  for (const std::string entropy : {"tsallis", "renyi"}) {
    for (const Averages averages : {Averages::escort, Averages::standard}) {
      for (const thermo::Curve& curve :
           thermo::compute_curves(table, {.entropy = entropy,
                                         .q = {1e-6, 0.01, 1, 100, 1e6},
                                         .ln_temperatures = {-2e9, -800, 0, 800, 2e9},
                                         .averages = averages})) {
        SCOPED_TRACE(entropy + ", q = " + std::to_string(curve.parameter));
        EXPECT_NEAR(energy(curve.points.front()), 0, 1e-9);
        EXPECT_NEAR(energy(curve.points.back()), 60, 1e-9);
        for (std::size_t i = 1; i < curve.points.size(); ++i) {
          EXPECT_GE(energy(curve.points[i]), energy(curve.points[i - 1]) - 1e-9);
        }
      }
    }
  }
}

TEST(Curves, BadRequestsNameTheirField) {
  const auto complaint = [](const Request& request) -> std::string {
    try {
      thermo::check_request(request);
    } catch (const std::invalid_argument& error) {
      const std::string text = error.what();
      return text.substr(0, text.find(':'));
    }
    return "";
  };
  EXPECT_EQ(complaint({}), "q");
  EXPECT_EQ(complaint({.q = {1, 0}}), "q");
  EXPECT_EQ(complaint({.q = {NAN}}), "q");
  EXPECT_EQ(complaint({.q = {1}, .kappa = {0.1}}), "kappa");
  EXPECT_EQ(complaint({.entropy = "kaniadakis", .kappa = {1}}), "kappa");
  EXPECT_EQ(complaint({.entropy = "shannon", .q = {1}}), "entropy");
  EXPECT_EQ(complaint({.entropy = "renyi", .q = {1}, .averages = Averages::unnormalized}),
            "averages");
  EXPECT_EQ(complaint({.q = {1}, .ln_temperatures = {1e10}}), "temperatures");
  EXPECT_EQ(complaint({.entropy = "kaniadakis", .kappa = {0}}), "");
}

double gaussian(task::Random& random) {
  return std::sqrt(-2 * std::log(1 - random.uniform())) *
         std::cos(2 * std::numbers::pi * random.uniform());
}

/// The chain's table as a sampler would give it: each ratio of neighbouring levels is off by a
/// known random amount.
levels::LevelTable sampled_chain(int spins, task::Random& random) {
  levels::LevelTable table = chain_table(spins);
  const std::size_t count = table.levels.size();
  for (std::size_t step = 1; step < count; ++step) {
    levels::Deviation& deviation = table.deviations.emplace_back();
    deviation.ln_omega.resize(count);
    const double drawn = gaussian(random);
    for (std::size_t k = step; k < count; ++k) {
      deviation.ln_omega[k] = 0.02;
      table.levels[k].ln_omega += 0.02 * drawn;
    }
  }
  return table;
}

TEST(Errors, MatchTheScatterOfSampledTables) {
  const levels::LevelTable exact = chain_table(20);
  const std::vector<std::pair<Request, double>> cases{
      {{.q = {0.6}}, 0.1},
      {{.q = {1}}, 2},
      {{.q = {1.3}}, 200},
      {{.q = {1.3}, .averages = Averages::standard}, 30},
      {{.entropy = "kaniadakis", .kappa = {0.2}}, 0.5},
      {{.q = {1}, .ensemble = thermo::Ensemble::microcanonical}, 3}};
  for (const auto& [request, t] : cases) {
    task::Random random(3, {});
    const double truth = energy(point_at(exact, request, std::log(t)));
    constexpr int seeds = 100;
    double squares = 0;
    for (int seed = 0; seed < seeds; ++seed) {
      const thermo::Point point = point_at(sampled_chain(20, random), request, std::log(t));
      squares += std::pow((energy(point) - truth) / point.errors.value().energy.to_double(), 2);
    }
    EXPECT_NEAR(std::sqrt(squares / seeds), 1, 0.2) << "T = " << t;
  }
}

TEST(Errors, AllowForBeingOnTheWrongSideOfAJump) {
  const levels::LevelTable exact = chain_table(20);
  Request request{.q = {0.6}};
  const double ln_t = curve_of(exact, request).transitions.at(0).ln_t;
  for (int i = -20; i < 20; ++i) request.ln_temperatures.push_back(ln_t + 0.004 * (i + 0.5));
  const thermo::Curve truth = curve_of(exact, request);
  task::Random random(5, {});
  constexpr int seeds = 100;
  double misfits = 0;
  double errors = 0;
  double shifts = 0;
  double worst_in_f = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    const thermo::Curve curve = curve_of(sampled_chain(20, random), request);
    const thermo::Transition& jump = curve.transitions.at(0);
    shifts += std::pow((jump.ln_t - ln_t) / jump.ln_t_error.value(), 2);
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
      misfits += std::pow(energy(curve.points[i]) - energy(truth.points[i]), 2);
      errors += std::pow(curve.points[i].errors.value().energy.to_double(), 2);
      const double misfit =
          (curve.points[i].values.free_energy - truth.points[i].values.free_energy).to_double();
      const double error = curve.points[i].errors.value().free_energy.to_double();
      worst_in_f = std::max(worst_in_f, std::abs(misfit) / (error + 1e-9));
    }
  }
  EXPECT_NEAR(std::sqrt(misfits / errors), 1, 0.15);
  EXPECT_NEAR(std::sqrt(shifts / seeds), 1, 0.2);
  EXPECT_LT(worst_in_f, 10);
}

}  // namespace
}  // namespace qdos::testing
