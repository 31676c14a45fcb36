// Enumeration of lattices by one state of each orbit of their symmetries.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "methods/enumerate/expect_table.hpp"
#include "methods/enumerate/selection.hpp"
#include "methods/enumerate/slice.hpp"
#include "support/joint_reference.hpp"

namespace qdos::testing {
namespace {

using methods::enumerate::Batch;
using methods::enumerate::Sector;
using methods::enumerate::Selection;
using methods::enumerate::StateSpace;

model::Spec lattice(const std::vector<int>& sides, const std::vector<int>& open = {}) {
  return shaped(long_range(1, 3, 1.3), sides, open);
}

model::Model counted(const model::Spec& spec) {
  return model::Model(spec, model::Precision::counting);
}

std::size_t permutations(const model::Spec& spec) {
  return methods::enumerate::site_symmetries(counted(spec)).size();
}

std::vector<double> visits_by_slice(const model::Spec& spec, std::uint64_t slices) {
  const StateSpace space(counted(spec));
  Selection selection(space);
  std::vector<double> visits(slices);
  for (std::uint64_t slice = 0; slice < slices; ++slice) {
    const auto count = [&](const Sector& sector, std::uint64_t high) {
      if (!selection.admits(sector, high)) return;
      for (const Batch& batch : selection.batches()) {
        visits[slice] += static_cast<double>(batch.picks.size());
      }
    };
    for (std::uint64_t next = slice; space.walk(next, slices, count);) {
    }
  }
  return visits;
}

/// The lowest few hundred states must keep their own energies.
void expect_lowest_states(const levels::LevelTable& table, std::vector<double> energies) {
  const std::ptrdiff_t lowest = std::min<std::ptrdiff_t>(300, std::ssize(energies));
  std::ranges::partial_sort(energies, energies.begin() + lowest);
  std::vector<double> found;
  for (const levels::Level& level : table.levels) {
    const std::vector<levels::Part> whole{{level.energy, 1, 0}};
    for (const levels::Part& part : level.parts.empty() ? whole : level.parts) {
      if (std::ssize(found) >= lowest) break;
      found.insert(found.end(), std::llround(part.share * std::exp(level.ln_omega)), part.energy);
    }
  }
  for (std::ptrdiff_t k = 0; k < lowest; ++k) {
    ASSERT_NEAR(found.at(k), energies[k], 1e-11 * table.system.bin_width.value()) << k;
  }
}

TEST(EnumerateSymmetries, TheGroupHasTheOrderThatTheGeometryGives) {
  EXPECT_EQ(permutations(lattice({7, 7})), 49 * 8);
  EXPECT_EQ(permutations(lattice({5, 8})), 40 * 4);
  EXPECT_EQ(permutations(lattice({3, 4, 4})), 48 * 16);
  EXPECT_EQ(permutations(short_range(3, 3)), 27 * 48);
  EXPECT_EQ(permutations(lattice({6, 6}, {0, 1})), 8);
  EXPECT_EQ(permutations(lattice({6, 6}, {0})), 6 * 4);
  EXPECT_EQ(permutations(lattice({3, 3, 3}, {1})), 9 * 16);
  EXPECT_EQ(permutations(lattice({9, 2}, {1})), 9 * 4);
  EXPECT_EQ(permutations(lattice({1, 9, 1}, {0, 1, 2})), 2);
  EXPECT_EQ(permutations(random_graph(9, 0, false, 1)), 1);
  // Sums over images, a factor and a field are all rounded.
  model::Spec summed = with_kac(with_all_images(long_range(2, 6, 2.7)));
  EXPECT_EQ(permutations(in_field(summed, 0.371)), 36 * 8);
  summed = with_all_images(shaped(long_range(1, 3, 3.4), {4, 3, 4}));
  EXPECT_EQ(permutations(with_strength(summed, -0.3)), 48 * 16);
}

// The orbits are counted here by trying every motion of the torus.
TEST(EnumerateSymmetries, EachOrbitIsVisitedOnce) {
  constexpr int side = 4;
  std::vector<bool> seen(1U << side * side);
  double orbits = 0;
  for (unsigned word = 0; word < seen.size(); ++word) {
    if (seen[word]) continue;
    ++orbits;
    for (unsigned motion = 0; motion < 16 * side * side; ++motion) {
      unsigned image = 0;
      for (unsigned site = 0; site < side * side; ++site) {
        unsigned x = (site + motion / 16) % side;
        unsigned y = (site / side + motion / 16 / side) % side;
        if ((motion & 1U) != 0) x = side - 1 - x;
        if ((motion & 2U) != 0) y = side - 1 - y;
        if ((motion & 4U) != 0) std::swap(x, y);
        image |= ((word >> site ^ motion >> 3) & 1U) << (x + side * y);
      }
      seen[image] = true;
    }
  }
  EXPECT_EQ(visits_by_slice(lattice({side, side}), 1).at(0), orbits);
}

// These are too large to be summed, so words are drawn from a walk that takes a few long steps.
TEST(EnumerateSymmetries, OnTheLargestLatticesAWordIsVisitedIfNoImageIsLess) {
  task::Random random(1, {});
  for (const model::Spec& spec : {lattice({7, 7}), lattice({7, 8}), lattice({3, 4, 4})}) {
    const model::Model model = counted(spec);
    const auto group = methods::enumerate::site_symmetries(model);
    const StateSpace space(model);
    const std::vector<int>& sites = space.orbits().value().sites();
    const auto is_least = [&](std::uint64_t state) {
      return std::ranges::none_of(group, [&](const auto& moved) {
        const auto less = [&](std::uint64_t other) {
          for (int bit = spec.spins() - 1; bit >= 0; --bit) {
            const std::uint64_t own = state >> sites[bit] & 1U;
            if ((other >> moved[sites[bit]] & 1U) != own) return own == 1;
          }
          return false;
        };
        return less(state) || less(~state);
      });
    };
    Selection selection(space);
    int visited = 0;
    const auto check = [&](const Sector& sector, std::uint64_t high) {
      std::vector<bool> picked(1U << sector.low_bits);
      if (selection.admits(sector, high)) {
        for (const Batch& batch : selection.batches()) {
          for (const std::uint16_t pick : batch.picks) picked.at(pick) = true;
        }
      }
      for (int draw = 0; draw < 20; ++draw) {
        const int low = random.below(1 << sector.low_bits);
        visited += static_cast<int>(picked[low]);
        ASSERT_EQ(picked[low], is_least(space.state_of(sector, high | low))) << (high | low);
      }
    };
    std::uint64_t next = 0;
    space.walk(next, static_cast<std::uint64_t>(0.0123 / space.fraction(1)), check);
    EXPECT_GT(visited, 50);
  }
}

TEST(EnumerateSymmetries, SmallLatticesOfEveryKindMatchBruteForce) {
  const std::vector<std::pair<std::vector<int>, std::vector<int>>> shapes{
      {{2}, {0}},          {{3}, {0}},
      {{11}, {0}},         {{1, 2}, {0, 1}},
      {{1, 8}, {0}},       {{2, 2}, {0, 1}},
      {{2, 5}, {0}},       {{6, 2}, {1}},
      {{3, 3}, {}},        {{3, 3}, {0}},
      {{3, 3}, {0, 1}},    {{4, 3}, {}},
      {{3, 4}, {0}},       {{3, 4}, {1}},
      {{3, 1, 3}, {1}},    {{2, 2, 2}, {0, 1, 2}},
      {{2, 3, 2}, {0, 2}}, {{3, 2, 2}, {0, 1, 2}}};
  for (const auto& [sides, open] : shapes) {
    // With alpha = 0 an open lattice has the symmetries of a periodic one.
    for (const model::Spec& spec : {lattice(sides, open), shaped(short_range(1, 3), sides, open),
                                    shaped(long_range(1, 3, 0), sides, open)}) {
      expect_brute_force(spec);
      expect_brute_force(in_field(with_strength(spec, -1), 0.371));
    }
  }
}

// From 16 spins on, the low part has more than one row.
TEST(EnumerateSymmetries, SoDoTheLowestStatesOfLargerOnes) {
  for (const model::Spec& spec :
       {with_strength(lattice({4, 4}), -1), in_field(lattice({2, 4, 2}, {0, 2}), -0.371)}) {
    SCOPED_TRACE(yaml_of(spec));
    const levels::LevelTable table = solve(spec, enumerate, true).table;
    const std::vector<double> energies = brute_energies(spec);
    expect_bins(table, brute_bins(energies, table.system.bin_width.value()));
    expect_ground(table, energies);
    expect_lowest_states(table, energies);
  }
}

TEST(EnumerateSymmetries, TheTorusOfSixMatchesItsJointDensity) {
  constexpr double field = 0.371;
  const levels::LevelTable table = enumerated(in_field(short_range(2, 6), field));
  Bins bins;
  for (const auto& [energy, counts] : joint_reference("joint_periodic_6x6", field)) {
    for (const auto& [m, count] : counts) {
      bins[brute_bin_of(energy, table.system.bin_width.value())].add(energy, m,
                                                                     std::llround(count));
    }
  }
  expect_bins(table, bins);
}

TEST(EnumerateSymmetries, SlicesAreAboutEqual) {
  const std::vector<double> visits = visits_by_slice(lattice({4, 8}), 61);
  const double mean = std::reduce(visits.begin(), visits.end()) / 61;
  EXPECT_LT(std::ranges::max(visits), 1.3 * mean);
}

TEST(EnumerateSymmetries, AStopWithinASliceChangesNoBit) {
  const model::Model model = counted(in_field(lattice({4, 8}), 0.371));
  const StateSpace space(model);
  const auto whole = open_slice(model, space, {});
  auto stopped = open_slice(model, space, {});
  int stops = 0;
  for (; whole->advance(); ++stops) {
    ASSERT_TRUE(stopped->advance());
    stopped = open_slice(model, space, task::unpack<methods::enumerate::Slice>(stopped->save()));
  }
  EXPECT_FALSE(stopped->advance());
  EXPECT_GT(stops, 0);
  EXPECT_EQ(stopped->save(), whole->save());
}

}  // namespace
}  // namespace qdos::testing
