#include "methods/transfer/order.hpp"

#include <gtest/gtest.h>

#include <set>

#include "graphs.hpp"

namespace qdos::methods::transfer {
namespace {

using testing::shaped;
using testing::short_range;

/// Of the order that is found for the renumbered model, straight from the definition.
int width_found(const model::Spec& plain) {
  const model::Spec spec = testing::renumbered(plain, 5);
  const Graph graph(model::Model(spec), false);
  const std::vector<int> order = find_order(graph, 28, 1000).value();
  std::set<int> summed;
  std::set<int> open;
  std::size_t width = 0;
  for (const int spin : order) {
    summed.insert(spin);
    open.erase(spin);
    for (const model::Neighbour& neighbour : graph.neighbours[spin]) {
      if (!summed.contains(neighbour.site)) open.insert(neighbour.site);
    }
    width = std::max(width, open.size());
  }
  EXPECT_EQ(std::ssize(order), spec.spins());
  EXPECT_EQ(summed.size(), order.size());
  return static_cast<int>(width);
}

TEST(TransferOrder, IsAsNarrowAsASweepRowByRow) {
  EXPECT_EQ(width_found(shaped(short_range(2, 3), {16, 16}, {0, 1})), 16);
  EXPECT_EQ(width_found(shaped(short_range(2, 3), {60, 9}, {0, 1})), 9);
  EXPECT_EQ(width_found(testing::reference_glass(48)), 12);
  EXPECT_LE(width_found(shaped(short_range(2, 3), {6, 40})), 12);
  EXPECT_LE(width_found(shaped(short_range(3, 3), {4, 12, 4}, {0, 1, 2})), 16);
  EXPECT_LE(width_found(testing::chimera(5)), 24);
}

// This lattice is the hypercube of six dimensions, whose least width is 1 + 1 + 2 + 3 + 6 + 10.
TEST(TransferOrder, IsTheBestThereIsOnThePeriodicCube) {
  EXPECT_EQ(width_found(short_range(3, 4)), 23);
}

TEST(TransferOrder, IsNarrowOnTrees) {
  std::vector<model::Bond> binary;
  std::vector<model::Bond> star;
  for (int spin = 1; spin < 255; ++spin) {
    binary.push_back({spin, (spin - 1) / 2, 1});
    star.push_back({spin, 0, 1});
  }
  EXPECT_LE(width_found(testing::edge_list(255, binary)), 8);
  EXPECT_EQ(width_found(testing::edge_list(255, star)), 1);
}

}  // namespace
}  // namespace qdos::methods::transfer
