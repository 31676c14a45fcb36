#include "methods/exact/exact.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <map>
#include <numbers>

#include "methods/exact/square_counts.hpp"
#include "support/models.hpp"
#include "support/reference.hpp"
#include "support/serial.hpp"

namespace qdos::methods {
namespace {

using model::Interaction;
using model::Spec;

Spec short_range(int dimension, int size) { return {.sides = std::vector(dimension, size)}; }

Spec mean_field(int dimension, int size, int bins_per_flip) {
  return {Interaction::long_range, 0, std::vector(dimension, size), bins_per_flip};
}

levels::LevelTable solve(const Spec& spec, bool interrupt = false) {
  const auto method = make_exact(spec);
  testing::run_serially(*method, interrupt);
  return method->result().value().table;
}

struct Tally {
  double count = 0;
  double energy = 0;
  double abs_m = 0;
  levels::Moments moments{};
};

/// Compares with a visit to every state, whose energy is twice its number of broken bonds.
void expect_brute_force(const Spec& spec, const auto& broken_bonds, const auto& bin_of) {
  const int spins = spec.spins();
  std::map<std::int64_t, Tally> tallies;
  for (unsigned state = 0; state < 1U << spins; ++state) {
    const int energy = 2 * broken_bonds(state);
    Tally& tally = tallies[bin_of(energy)];
    tally.count += 1;
    tally.energy += energy;
    tally.abs_m += std::abs(spins - 2 * std::popcount(state));
    levels::add_scaled(tally.moments, 1, levels::moments_of(spins - 2 * std::popcount(state)));
  }
  const levels::LevelTable table = solve(spec);
  ASSERT_EQ(table.levels.size(), tallies.size());
  const bool square = spec.interaction == Interaction::short_range && spec.dimension() == 2;
  for (const levels::Level& level : table.levels) {
    const Tally& tally = tallies.at(level.bin);
    EXPECT_NEAR(level.ln_omega, std::log(tally.count), 1e-13);
    EXPECT_NEAR(level.energy, tally.energy / tally.count, 1e-12);
    ASSERT_EQ(level.abs_m.has_value(), !square);
    ASSERT_EQ(level.moments.has_value(), !square);
    if (square) continue;
    EXPECT_NEAR(*level.abs_m, tally.abs_m / tally.count, 1e-13);
    for (std::size_t k = 0; k < levels::moment_count; ++k) {
      const double mean = tally.moments[k] / tally.count;
      EXPECT_NEAR((*level.moments)[k], mean, 1e-14 * mean);
    }
  }
}

int quarter(int energy) { return energy / 4; }

/// At infinite temperature the energy has mean ΣJ and variance ΣJ², here both the number of bonds.
void expect_free_moments(const levels::LevelTable& table, double bonds) {
  double total = 0;
  double mean = 0;
  double variance = 0;
  for (const levels::Level& level : table.levels) {
    const double weight = std::exp(level.ln_omega - table.system.spins.value() * std::numbers::ln2);
    const std::vector<levels::Part> whole{{level.energy, 1, 0}};
    for (const levels::Part& part : level.parts.empty() ? whole : level.parts) {
      total += weight * part.share;
      mean += weight * part.share * part.energy;
      variance += weight * part.share * std::pow(part.energy - bonds, 2);
    }
  }
  EXPECT_NEAR(total, 1, 5e-12);
  EXPECT_NEAR(mean / bonds, 1, 5e-12);
  EXPECT_NEAR(variance / bonds, 1, 5e-12);
  EXPECT_NEAR(table.closure.value().misfit, 0, 5e-12);
}

TEST(Exact, ChainMatchesBruteForce) {
  for (int size = 3; size <= 14; ++size) {
    const auto broken = [size](unsigned state) {
      return std::popcount(state ^ (state >> 1 | (state & 1) << (size - 1)));
    };
    expect_brute_force(short_range(1, size), broken, quarter);
  }
}

TEST(Exact, LongChainHasTheMomentsOfFreeSpins) {
  constexpr int spins = 20'000;
  const levels::LevelTable table = solve(short_range(1, spins));
  expect_free_moments(table, spins);
  double abs_m = 0;
  levels::Moments moments{};
  for (const levels::Level& level : table.levels) {
    const double weight = std::exp(level.ln_omega - spins * std::numbers::ln2);
    abs_m += weight * level.abs_m.value();
    levels::add_scaled(moments, weight, level.moments.value());
  }
  EXPECT_NEAR(moments[levels::moment_index(2)] / spins, 1, 5e-12);
  EXPECT_NEAR(moments[levels::moment_index(4)] / spins / (3 * spins - 2), 1, 5e-12);
  double random_walk = spins;  // N C(N, N/2) / 2^N
  for (int k = 1; k <= spins / 2; ++k) random_walk *= 1 - 0.5 / k;
  EXPECT_NEAR(abs_m / random_walk, 1, 5e-12);
}

TEST(Exact, MeanFieldMatchesBruteForce) {
  for (const Spec& spec : {mean_field(1, 3, 4), mean_field(1, 13, 4), mean_field(1, 14, 1),
                           mean_field(2, 3, 10), mean_field(2, 4, 5)}) {
    const int spins = spec.spins();
    const auto broken = [spins](unsigned state) {
      return std::popcount(state) * (spins - std::popcount(state));
    };
    const auto bin_of = [&](int energy) { return energy * spec.bins_per_flip / (2 * spins - 2); };
    expect_brute_force(spec, broken, bin_of);
    EXPECT_EQ(make_exact(spec)->plan().bins, solve(spec).levels.back().bin + 1);
  }
}

TEST(Exact, MeanFieldPartsKeepTheWholeSpectrum) {
  for (const Spec& spec : {mean_field(1, 1001, 4), mean_field(3, 20, 1)}) {
    expect_free_moments(solve(spec), 0.5 * spec.spins() * (spec.spins() - 1));
  }
}

TEST(Exact, SquareLatticeMatchesBruteForce) {
  for (const int size : {3, 4}) {
    const auto broken = [size](unsigned state) {
      const auto spin = [&](int x, int y) { return state >> (x % size + y % size * size) & 1; };
      unsigned count = 0;
      for (int y = 0; y < size; ++y) {
        for (int x = 0; x < size; ++x) {
          count += (spin(x, y) ^ spin(x + 1, y)) + (spin(x, y) ^ spin(x, y + 1));
        }
      }
      return static_cast<int>(count);
    };
    expect_brute_force(short_range(2, size), broken, quarter);
  }
}

TEST(Exact, SquareLatticeMatchesTheReference) {
  for (const int size : {8, 32}) {
    const auto rows = testing::read_reference("dos_short_d2_L" + std::to_string(size));
    const levels::LevelTable table = solve(short_range(2, size), /*interrupt=*/true);
    ASSERT_EQ(table.levels.size(), rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      EXPECT_EQ(table.levels[k].bin, std::stoi(rows[k].at("bin")));
      EXPECT_EQ(table.levels[k].energy, std::stod(rows[k].at("energy")));
      EXPECT_NEAR(table.levels[k].ln_omega, std::stod(rows[k].at("ln_omega")), 2e-12);
    }
  }
}

TEST(Exact, SquareLatticesOfAllKindsHaveTheKnownLowLevelsAndMoments) {
  for (const int size : {5, 6, 7, 11, 12, 21, 30, 64}) {
    const levels::LevelTable table = solve(short_range(2, size));
    const double spins = size * size;
    expect_free_moments(table, 2 * spins);
    EXPECT_NEAR(table.levels[1].ln_omega, std::log(2 * spins), 1e-13);
    EXPECT_NEAR(table.levels[3].ln_omega, std::log(spins * (spins + 9)), 1e-13);
    // An odd ring cannot alternate, so each row and column keeps one bond.
    EXPECT_EQ(table.levels.back().bin, size * (size - size % 2));
  }
}

TEST(Exact, EveryStrengthAndAnyShapeOfTheMeanFieldMatchBruteForce) {
  using testing::shaped;
  for (const Spec& plain :
       {short_range(1, 7), short_range(1, 8), short_range(2, 3), shaped(short_range(2, 3), {3, 3}),
        mean_field(1, 11, 4), shaped(mean_field(1, 3, 1), {2, 5}, {0}),
        shaped(mean_field(1, 3, 3), {1, 2}, {0, 1})}) {
    for (const Spec& spec : {testing::with_strength(plain, 0.3), testing::with_strength(plain, -1),
                             testing::with_strength(plain, -2.5), testing::with_kac(plain)}) {
      SCOPED_TRACE(::testing::Message() << spec.spins() << " spins, strength " << spec.strength);
      const levels::LevelTable table = solve(spec);
      const auto bins = testing::brute_force(spec, table.system.bin_width.value());
      ASSERT_EQ(table.levels.size(), bins.size());
      auto level = table.levels.begin();
      for (const auto& [bin, sums] : bins) {
        const auto count = static_cast<double>(sums.count);
        EXPECT_EQ(level->bin, bin);
        EXPECT_NEAR(level->ln_omega, std::log(count), 1e-13);
        EXPECT_NEAR(level->energy, sums.energy / count, 1e-12);
        EXPECT_TRUE(std::ranges::is_sorted(level->parts, {}, &levels::Part::energy));
        if (level->moments) {
          EXPECT_NEAR((*level->moments)[levels::moment_index(2)], sums.m2 / count, 1e-12);
        }
        ++level;
      }

      const std::vector<double> energies = testing::brute_energies(spec);
      const double lowest = std::ranges::min(energies);
      const levels::Ground& ground = table.ground.value();
      unsigned word = 0;
      for (int site = 0; site < spec.spins(); ++site) {
        word |= (ground.state.at(site) == '-' ? 1U : 0U) << site;
      }
      EXPECT_TRUE(ground.proven);
      EXPECT_NEAR(ground.energy, lowest, 1e-12);
      EXPECT_NEAR(energies[word], lowest, 1e-12);
      EXPECT_NEAR(std::exp(ground.ln_degeneracy),
                  std::ranges::count_if(energies, [&](double e) { return e < lowest + 1e-9; }),
                  1e-9);
    }
  }
}

TEST(Exact, AWrongResidueIsCaught) {
  std::vector<exact::Residues> residues;
  for (const auto prime : exact::square_primes(9)) {
    residues.push_back(exact::square_residues(9, prime));
  }
  residues.back().counts[20] ^= 1;
  EXPECT_THROW(exact::rebuild_counts(residues, 81), std::runtime_error);
}

TEST(Exact, SquareLatticeHasNoTableBeforeItsTasks) {
  const auto method = make_exact(short_range(2, 16));
  EXPECT_FALSE(method->result().has_value());
  EXPECT_EQ(method->deal().size(), method->plan().tasks);
  EXPECT_GT(method->progress().cost_left, 0);
}

TEST(Exact, RefusalsNameTheKey) {
  const std::vector<std::pair<Spec, std::string>> cases{
      {short_range(3, 4), "model.dimension: "},
      {short_range(2, 129), "model.size: "},
      {testing::in_field(short_range(1, 8), 0.5), "model.field: "},
      {testing::in_field(mean_field(1, 8, 4), 0.5), "model.field: "},
      {testing::with_all_images(mean_field(1, 8, 4)), "model.images: "},
      {testing::shaped(short_range(1, 8), {8}, {0}), "model.boundary: "},
      {testing::shaped(short_range(2, 4), {4, 4}, {1}), "model.boundary: "},
      {testing::shaped(short_range(2, 4), {4, 6}), "model.shape: "},
      {testing::shaped(short_range(3, 4), {4, 4, 6}), "model.shape: "},
      {{Interaction::long_range, 0.8, {10}}, "model.alpha: "},
      {{Interaction::edge_list, 0, {3}, 4, {{0, 1, 1.0}, {1, 2, 1.0}}}, "model.couplings: "}};
  for (const auto& [spec, key] : cases) {
    try {
      make_exact(spec);
      ADD_FAILURE() << "accepted, though wrong in " << key;
    } catch (const std::invalid_argument& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with(key)) << error.what();
    }
  }
}

}  // namespace
}  // namespace qdos::methods
