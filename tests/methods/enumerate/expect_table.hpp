// An enumerated table against sums over all states.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "support/drawn_models.hpp"
#include "support/solve.hpp"

namespace qdos::testing {

using Bins = std::map<std::int64_t, BruteBin>;
inline constexpr methods::Settings enumerate{.name = methods::Name::enumerate};

inline void expect_bins(const levels::LevelTable& table, const Bins& bins) {
  ASSERT_EQ(table.levels.size(), bins.size());
  const double width = table.system.bin_width.value();
  for (const levels::Level& level : table.levels) {
    ASSERT_TRUE(bins.contains(level.bin)) << level.bin;
    const BruteBin& bin = bins.at(level.bin);
    ASSERT_EQ(level.count, bin.count) << level.bin;
    const auto count = static_cast<double>(bin.count);
    EXPECT_NEAR(level.energy, bin.energy / count, 1e-11 * width);
    EXPECT_NEAR(level.abs_m.value(), bin.abs_m / count, 1e-12);
    const auto [m, m2, m4] = level.moments.value();
    EXPECT_NEAR(m, bin.m / count, 1e-12);
    EXPECT_NEAR(m2, bin.m2 / count, 1e-13 * m2);
    EXPECT_NEAR(m4, bin.m4 / count, 1e-13 * m4);
  }
}

inline void expect_ground(const levels::LevelTable& table, const std::vector<double>& energies) {
  const double lowest = std::ranges::min(energies);
  const double noise = 1e-12 * table.system.bin_width.value();
  const auto degeneracy =
      std::ranges::count_if(energies, [&](double energy) { return energy < lowest + noise; });
  const levels::Ground& ground = table.ground.value();
  unsigned word = 0;
  for (std::size_t site = 0; site < ground.state.size(); ++site) {
    word |= (ground.state[site] == '-' ? 1U : 0U) << site;
  }
  EXPECT_TRUE(ground.proven);
  EXPECT_NEAR(ground.energy, lowest, noise);
  EXPECT_NEAR(energies.at(word), lowest, noise);
  EXPECT_NEAR(ground.ln_degeneracy, std::log(degeneracy), 1e-12);
  if (table.anchor == levels::Anchor::ground) {
    EXPECT_EQ(table.levels.front().count, degeneracy);
  }
}

inline void expect_brute_force(const model::Spec& spec, bool interrupt = false) {
  SCOPED_TRACE(yaml_of(spec));
  const methods::Result result = solve(spec, enumerate, interrupt);
  for (const std::string& warning : result.warnings) {
    EXPECT_NE(warning.find("M_signed"), std::string::npos) << warning;
  }
  const std::vector<double> energies = brute_energies(spec);
  expect_bins(result.table, brute_bins(energies, result.table.system.bin_width.value()));
  expect_ground(result.table, energies);
}

}  // namespace qdos::testing
