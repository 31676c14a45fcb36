#include "model/image_sums.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "support/models.hpp"

namespace qdos::testing {
namespace {

constexpr double tolerance = 1e-14;
constexpr double pi = std::numbers::pi;

std::vector<long double> sums_of(const model::Spec& spec) {
  return model::image_sums(model::Lattice(spec), spec.alpha);
}

TEST(ImageSums, AChainAtAlphaTwoIsAnInverseSquareSine) {
  for (const int side : {3, 8, 2001}) {
    const auto sums = sums_of(long_range(1, side, 2));
    for (int x = 1; x < side; ++x) {
      const double chord = side / pi * std::sin(pi * std::min(x, side - x) / side);
      ASSERT_NEAR(static_cast<double>(sums[x]) * chord * chord, 1, tolerance) << x;
    }
  }
}

// The images of the middle of a square of side 2k are the points (odd, odd) times k. At alpha = 4
// they sum to 3/4 ζ(2) β(2) / k^4.
TEST(ImageSums, TheMiddleOfASquareFollowsLorenzsIdentity) {
  constexpr double catalan = 0.915965594177219015;
  const auto middle = static_cast<double>(sums_of(long_range(2, 6, 4))[3 + 6 * 3]);
  EXPECT_NEAR(middle * 81, pi * pi / 6 * catalan * 0.75, tolerance);
}

TEST(ImageSums, MatchTheTextbookSumFromTheDivergenceToSteepPowers) {
  const model::Spec any = long_range(1, 3, 0);
  for (model::Spec spec :
       {shaped(any, {7}), shaped(any, {4, 4}), shaped(any, {3, 24}), shaped(any, {9, 3}, {0}),
        shaped(any, {3, 4, 5}), shaped(any, {3, 4, 3}, {1}), shaped(any, {2, 1, 6}, {0, 1})}) {
    for (const double excess : {1e-9, 0.01, 0.7, 3.0, 30.0, 120.0}) {
      spec.alpha = spec.periodic_axes() + excess;
      const model::Lattice lattice(spec);
      const auto sums = sums_of(spec);
      for (int site = 1; site < spec.spins(); site += 1 + spec.spins() / 8) {
        const model::Lattice::Point steps = lattice.separation(site);
        const long double expected = sum_over_images(spec, {steps.begin(), steps.end()});
        ASSERT_NEAR(static_cast<double>(sums[site] / expected), 1, tolerance)
            << spec.spins() << " spins, alpha " << spec.alpha << ", site " << site;
      }
    }
  }
}

TEST(ImageSums, OnlyNeighboursAreLeftAtAHugePower) {
  const auto sums = sums_of(long_range(2, 4, 1e6));
  for (int site = 0; site < 16; ++site) {
    EXPECT_EQ(sums[site], site == 1 || site == 3 || site == 4 || site == 12 ? 1 : 0);
  }
}

}  // namespace
}  // namespace qdos::testing
