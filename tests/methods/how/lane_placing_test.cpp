#include "methods/how/walkers/lane_placing.hpp"

#include <gtest/gtest.h>

#include <cstdlib>

#include "support/models.hpp"

namespace qdos::methods::how {
namespace {

// Two walls around the lattice take 128 levels, and the window has 55.
TEST(LanePlacing, RemovesWallsAroundTheLattice) {
  constexpr int side = 128;
  const model::Model model(testing::short_range(2, side));
  const Graph graph(model, false);
  const Grid grid(model);
  GraphMoves moves(graph);
  constexpr double beta = 0.58;
  Walker walker{.first_cell = 434, .ln_weights = {}, .betas = {beta}, .pace = {}, .spins = {}};
  walker.pace.cluster_every = 1;
  for (int level = 0; level < 55; ++level)
    walker.ln_weights.push_back(static_cast<float>(-4 * beta * level));
  const Weights weights(grid, walker);
  task::Random random(1, {});

  const auto lower_half = [](int site) { return site < side * side / 2; };
  for (int trial = 0; trial < 10; ++trial) {
    GraphState state(graph, model::pack_spins(model.spins(), lower_half));
    ASSERT_EQ(state.magnetization(), 0);
    anneal_into(state, false, walker, weights, moves, random);
    EXPECT_TRUE(weights.inside(state.energy())) << trial;
    EXPECT_GT(std::abs(state.magnetization()), 0.95 * model.spins()) << trial;
  }
}

TEST(LanePlacing, FreeClustersKeepTheCanonicalEnergy) {
  const model::Spec spec = testing::short_range(2, 4);
  const model::Model model(spec);
  const Graph graph(model, false);
  GraphMoves moves(graph);
  task::Random random(1, {});
  const std::vector<double> energies = testing::brute_energies(spec);
  for (const double beta : {0.2, 0.44, -0.3}) {
    double partition = 0;
    double weighted = 0;
    for (const double energy : energies) {
      partition += std::exp(-beta * energy);
      weighted += energy * std::exp(-beta * energy);
    }
    constexpr int sweeps = 100'000;
    GraphState state(graph, model::pack_spins(model.spins(), [](int) { return false; }));
    double mean = 0;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      moves.free_clusters(state, beta, random);
      mean += static_cast<double>(state.energy()) / sweeps;
    }
    EXPECT_NEAR(mean, weighted / partition, 0.2) << beta;
  }
}

}  // namespace
}  // namespace qdos::methods::how
