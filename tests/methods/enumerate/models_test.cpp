// Enumeration of models with fields, shapes, open boundaries, images and strengths.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "methods/enumerate/expect_table.hpp"
#include "support/curves.hpp"
#include "support/drawn_models.hpp"
#include "support/solve.hpp"

namespace qdos::testing {
namespace {

TEST(EnumerateModels, EveryKeyAloneAndInPairsMatchesBruteForce) {
  for (const std::uint64_t seed : {1, 2}) {
    for (const model::Spec& spec : draw_models(seed)) expect_brute_force(spec);
  }
}

// Up to 14 spins fit the low part, and then no state is skipped by a bound on its energy.
TEST(EnumerateModels, SoDoModelsWhoseLowestStatesAreFoundByBoundsAndThroughStops) {
  const std::vector<model::Spec> specs = draw_models(3, 15, 16);
  for (std::size_t k = 0; k < specs.size(); k += 11) expect_brute_force(specs[k], true);
}

TEST(EnumerateModels, RingsOfEveryLengthInAFieldMatchBruteForce) {
  for (int size = 3; size <= 13; ++size) {
    expect_brute_force(in_field(with_strength(short_range(1, size), -1), 2));
    expect_brute_force(in_field(with_strength(long_range(1, size, 0.8), -1), -0.37));
    // The field wins, so the ground state is one that the walk omits.
    expect_brute_force(in_field(with_strength(long_range(1, size, 1.3), -1), size % 2 ? 9 : -9));
  }
}

TEST(EnumerateModels, TheEndsOfTheRangeOfStrengthsMatchBruteForce) {
  for (const double strength : {1e-30, -1e-30, 1e30, -1e30}) {
    for (const model::Spec& spec : {shaped(short_range(1, 3), {3, 3}, {1}), long_range(1, 9, 1.5),
                                    random_graph(9, 5, true, 1)}) {
      expect_brute_force(with_strength(spec, strength));
      expect_brute_force(in_field(with_strength(spec, strength), 0.37 * strength));
    }
  }
}

TEST(EnumerateModels, AFieldOfAnySizeGivesTheGroundStateOrAWarning) {
  const std::vector<model::Spec> specs{short_range(2, 3), long_range(1, 9, 1.5),
                                       shaped(long_range(1, 3, 1), {2, 4}, {0, 1})};
  for (const model::Spec& spec : specs) {
    for (const double field : {-1e-100, -1e-20, -1e-9, -1e9, -1e20, -1e100}) {
      SCOPED_TRACE(yaml_of(in_field(spec, field)));
      const methods::Result result = solve(in_field(spec, field), enumerate);
      const levels::Ground& ground = result.table.ground.value();
      EXPECT_DOUBLE_EQ(ground.energy, 2 * field * spec.spins());
      EXPECT_EQ(ground.state, std::string(spec.spins(), '-'));
      EXPECT_EQ(ground.ln_degeneracy, 0);
      // Only fields under the last digit of a coupling are lost.
      EXPECT_EQ(result.warnings.empty(), field <= -1e-9);
      if (!result.warnings.empty()) continue;
      // At this T the field alone decides between states.
      const double t = -field * (field > -1 ? spec.spins() : 1);
      const thermo::Point point = point_at(result.table, {.q = {1}}, std::log(t));
      EXPECT_NEAR(point.values.moment<1>().to_double(), -spec.spins() * std::tanh(1), 1e-6);
    }
  }
}

TEST(EnumerateModels, TheResponseToAWeakFieldIsExactOrComesWithAWarning) {
  const model::Spec ladder = shaped(short_range(2, 7), {7, 2}, {1});
  for (const double field : {0.0371, -1e-5}) {
    for (const model::Spec& plain :
         {ladder, with_strength(ladder, -0.3), short_range(1, 14), random_graph(14, 9, false, 1)}) {
      const model::Spec spec = in_field(plain, field);
      SCOPED_TRACE(yaml_of(spec));
      const methods::Result result = solve(spec, enumerate, true);
      EXPECT_TRUE(result.warnings.empty());
      constexpr double t = 5;
      double sum = 0;
      double m = 0;
      unsigned word = 0;
      for (const double energy : brute_energies(spec)) {
        sum += std::exp(-energy / t);
        m += std::exp(-energy / t) * (spec.spins() - 2 * std::popcount(word++));
      }
      const thermo::Point point = point_at(result.table, {.q = {1}}, std::log(t));
      EXPECT_NEAR(point.values.moment<1>().to_double() * sum / m, 1, 1e-7);
    }
  }
  const model::Spec chain = long_range(1, 20, 1.5);
  EXPECT_TRUE(solve(in_field(chain, 0.1), enumerate).warnings.empty());
  EXPECT_NE(solve(in_field(chain, 1e-5), enumerate).warnings.at(0).find("M_signed"),
            std::string::npos);
}

/// Ω of the open square lattice by broken bonds and spins down, summed spin by spin.
std::map<std::pair<int, int>, std::uint64_t> open_square_counts(int side) {
  // The last `side` spins, with the latest in bit 0, come first.
  std::map<std::array<int, 3>, std::uint64_t> counts{{{0, 0, 0}, 1}};
  for (int site = 0; site < side * side; ++site) {
    for (const auto& [key, count] : std::exchange(counts, {})) {
      const auto [front, broken, down] = key;
      for (const int spin : {0, 1}) {
        const int left = site % side == 0 ? 0 : spin ^ (front & 1);
        const int above = site < side ? 0 : spin ^ (front >> (side - 1));
        counts[{(2 * front + spin) % (1 << side), broken + left + above, down + spin}] += count;
      }
    }
  }
  std::map<std::pair<int, int>, std::uint64_t> joint;
  for (const auto& [key, count] : counts) joint[{key[1], key[2]}] += count;
  return joint;
}

TEST(EnumerateModels, AnOpenSquareMatchesItsJointDensity) {
  const auto joint = open_square_counts(5);
  for (const double field : {0.0, -0.5, 0.0371}) {
    const levels::LevelTable table =
        enumerated(in_field(shaped(short_range(2, 5), {5, 5}, {0, 1}), field));
    Bins bins;
    for (const auto& [key, count] : joint) {
      const double energy = 2 * key.first + 2 * field * key.second;
      bins[brute_bin_of(energy, table.system.bin_width.value())].add(energy, 25 - 2 * key.second,
                                                                     count);
    }
    expect_bins(table, bins);
  }
}

// A ring with 2k walls and n spins down has (N/k) C(n-1, k-1) C(N-n-1, k-1) states.
TEST(EnumerateModels, ALongRingMatchesItsClosedForm) {
  constexpr int spins = 30;
  const auto choose = [](int n, int k) {
    std::uint64_t ways = 1;
    for (int i = 1; i <= k; ++i) ways = ways * (n - k + i) / i;
    return ways;
  };
  for (const double field : {0.0, -0.5, 0.371}) {
    const levels::LevelTable table = enumerated(in_field(short_range(1, spins), field));
    Bins bins;
    const auto add = [&](int domains, int down, std::uint64_t count) {
      const double energy = 4 * domains + 2 * field * down;
      bins[brute_bin_of(energy, table.system.bin_width.value())].add(energy, spins - 2 * down,
                                                                     count);
    };
    for (const int down : {0, spins}) add(0, down, 1);
    for (int down = 1; down < spins; ++down) {
      for (int k = 1; k <= std::min(down, spins - down); ++k) {
        add(k, down, spins * choose(down - 1, k - 1) * choose(spins - down - 1, k - 1) / k);
      }
    }
    expect_bins(table, bins);
  }
}

}  // namespace
}  // namespace qdos::testing
