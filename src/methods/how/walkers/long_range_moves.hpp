// The moves on a lattice in which every pair of spins is coupled.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "methods/how/walkers/cluster_sweep.hpp"
#include "methods/how/walkers/flip_counter.hpp"

namespace qdos::methods::how {

class LongRangeMoves {
 public:
  using State = model::SpinState;

  /// Moves of walls come in batches, since each batch has to find the walls first.
  static constexpr int wall_batch = 32;

  /// All states share the tables of `any_state`.
  LongRangeMoves(const model::Model& model, const Displacements& displacements,
                 const FlipCounter& counter, const Layout& layout, State any_state);

  [[nodiscard]] State state_of(const model::PackedSpins& spins) const {
    State state = proposal_;
    state.assign(spins);
    return state;
  }
  /// On the side of the peak where the bonds are frustrated, half of the attempts flip two
  /// neighbours at once. On a cold chain, domain walls jump as well.
  void flips(State& state, const Walker& walker, const Weights& weights, std::int64_t attempts,
             task::Random& random);
  /// On a chain, offers walls a jump to anywhere between their neighbours. The domains between
  /// them are uniform or `alternating`. `ln_ratio` is that of the weights of two energies.
  void move_walls(State& state, bool alternating,
                  const std::function<double(Energy, Energy)>& ln_ratio, task::Random& random);
  /// A sweep of Swendsen and Wang, accepted or refused as a whole.
  void clusters(State& state, const Walker& /*walker*/, const Weights& weights,
                task::Random& random);
  /// Any two states of such a lattice differ in one cluster, so there is nothing to trade.
  static void cross(State& /*a*/, State& /*b*/, const Weights& /*weights*/,
                    task::Random& /*random*/) {}
  void snapshot(const State& state, const Grid& grid, const Locator& locator, Portion portion,
                Tally& tally) const {
    counter_.count(state, grid, locator, flip_weights_, portion, tally);
  }

 private:
  void try_pair(State& state, const Weights& weights, task::Random& random) const;

  const model::Model& model_;
  model::Lattice lattice_;
  const Displacements& displacements_;
  const FlipCounter& counter_;
  FlipWeights flip_weights_;
  ClusterSweep sweep_;
  std::vector<int> sites_;
  State proposal_;
};

}  // namespace qdos::methods::how
