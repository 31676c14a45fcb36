#include "methods/how/walkers/lane_placing.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace qdos::methods::how {

namespace {

/// Domains of up to so many sites come and go while the lane settles.
constexpr double small_domain = 16;
/// Near a critical point, the cluster moves needed grow as the logarithm of the domains' size.
constexpr double moves_to_doubling = 3;

}  // namespace

void anneal_into(GraphState& state, bool near, const Walker& walker, const Weights& weights,
                 GraphMoves& moves, task::Random& random) {
  const int spins = moves.spins();
  const auto draw_in = [&] {
    if (!weights.inside(state.energy())) moves.flips(state, walker, weights, spins, random);
  };
  if (walker.pace.cluster_every == 0) return draw_in();

  const double beta = walker.betas[walker.betas.size() / 2];
  const int free_moves =
      near ? 1 : 2 * static_cast<int>(std::bit_width(static_cast<unsigned>(spins)));
  double domain = 0;
  for (int k = 0; k < free_moves; ++k) domain = moves.free_clusters(state, beta, random);
  // At one energy, wide domains vary less than they do at one temperature.
  const auto confined_moves =
      static_cast<int>(moves_to_doubling * std::log2(std::max(1.0, domain / small_domain)));
  draw_in();
  for (int k = 0; k < confined_moves; ++k) {
    moves.clusters(state, walker, weights, random);
    draw_in();
  }
}

}  // namespace qdos::methods::how
