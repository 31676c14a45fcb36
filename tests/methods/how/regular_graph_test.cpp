#include "methods/how/walkers/regular_graph.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "support/misfit.hpp"
#include "support/models.hpp"

namespace qdos::testing {
namespace {

using methods::EnergyRange;

/// The same model in other words: the spins renumbered, and about half of them read upside down.
model::Spec disguised(int spins, std::vector<model::Bond> bonds) {
  task::Random random(3, {});
  std::vector<int> names(spins);
  std::vector<int> signs(spins);
  for (int site = 0; site < spins; ++site) {
    names[site] = site;
    std::swap(names[site], names[random.below(site + 1)]);
    signs[site] = 2 * random.below(2) - 1;
  }
  for (model::Bond& bond : bonds) {
    bond = {names[bond.i], names[bond.j], bond.coupling * signs[bond.i] * signs[bond.j]};
  }
  return edge_list(spins, bonds);
}

model::Spec disguised(const model::Spec& lattice) {
  return disguised(lattice.spins(), lattice_bonds(lattice));
}

/// Each spin of a ring is bound to those at these distances.
std::vector<model::Bond> circulant(int spins, const std::vector<int>& distances, int first = 0) {
  std::vector<model::Bond> bonds;
  for (int site = 0; site < spins; ++site) {
    for (const int distance : distances) {
      bonds.push_back({first + site, first + (site + distance) % spins, 1});
    }
  }
  return bonds;
}

bool takes_lanes(const model::Spec& spec, EnergyRange range = EnergyRange::full) {
  return methods::how::as_regular_graph(model::Model(spec), range).has_value();
}

TEST(RegularGraph, LanesGiveTrueErrorsHoweverTheGraphIsWritten) {
  for (const model::Spec& spec :
       {disguised(short_range(2, 4)), disguised(short_range(1, 17)),
        disguised(18, circulant(18, {1, 3, 7})), with_strength(short_range(2, 4), -1)}) {
    ASSERT_TRUE(takes_lanes(spec));
    const Pulls rms =
        pulls(spec, {.target_error = 0.1, .energy_range = EnergyRange::full}, 10, enumerated(spec));
    EXPECT_NEAR(rms.ln_omega, 1, 0.35) << spec.spins();
    EXPECT_NEAR(rms.abs_m, 1, 0.35) << spec.spins();
  }
}

TEST(RegularGraph, OddLoopsNeedARangeThatEndsBeforeAGlass) {
  const model::Spec large = edge_list(600, circulant(600, {1, 24}));
  EXPECT_TRUE(takes_lanes(large, EnergyRange::thermal));
  EXPECT_FALSE(takes_lanes(large, EnergyRange::full));
  EXPECT_FALSE(takes_lanes(edge_list(60, circulant(60, {1, 8})), EnergyRange::thermal));
}

TEST(RegularGraph, OtherGraphsAreLeftToTheirOwnWalker) {
  const std::vector<model::Bond> sound = circulant(16, {1, 3});
  EXPECT_TRUE(takes_lanes(edge_list(16, sound)));
  EXPECT_FALSE(takes_lanes(in_field(edge_list(16, sound), 1)));
  for (const double coupling : {-1, 0, 3}) {
    std::vector<model::Bond> bonds = sound;
    bonds[5].coupling = coupling;
    EXPECT_FALSE(takes_lanes(edge_list(16, bonds))) << coupling;
  }
  std::vector<model::Bond> two = sound;
  for (const model::Bond& bond : circulant(16, {1, 3}, 16)) two.push_back(bond);
  EXPECT_FALSE(takes_lanes(edge_list(32, two)));
}

// Single flips cannot link the level at which only the two bonds between the halves are broken.
TEST(RegularGraph, ABottleneckIsLeftToTheWalkerThatCountsGroups) {
  std::vector<model::Bond> bonds = circulant(10, {1, 3});
  for (const model::Bond& bond : circulant(10, {1, 3}, 10)) bonds.push_back(bond);
  std::swap(bonds[0].j, bonds[20].j);
  for (const model::Spec& spec : {edge_list(20, bonds), disguised(20, bonds)}) {
    EXPECT_FALSE(takes_lanes(spec));
    const methods::Settings settings{.target_error = 0.1, .energy_range = EnergyRange::full};
    EXPECT_LT(pulls(spec, settings, 2, enumerated(spec)).ln_omega, 2);
  }
}

}  // namespace
}  // namespace qdos::testing
