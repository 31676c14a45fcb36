// The moves on a lattice in which every pair of spins is coupled.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/how/walkers/cluster_sweep.hpp"
#include "methods/how/walkers/flip_counter.hpp"
#include "methods/how/walkers/single_walker.hpp"

namespace qdos::methods::how {

class LongRangeMoves {
 public:
  using State = model::SpinState;
  static constexpr bool redraws = false;

  /// Moves of walls come in batches, since each batch has to find the walls first.
  static constexpr int wall_batch = 32;

  /// With more bonds a site than this, β ΣJ, one cluster holds every spin. A milder β serves as
  /// well.
  static constexpr double most_events = 16;

  /// All states share the tables of `any_state`.
  LongRangeMoves(const model::Model& model, const Displacements& displacements, FlipCounter counter,
                 State any_state);

  [[nodiscard]] State state_of(const model::PackedSpins& spins) const {
    State state = proposal_;
    state.assign(spins);
    return state;
  }
  /// On the side of the peak where the bonds are frustrated, half of the attempts flip two
  /// neighbours at once. On a cold chain, domain walls jump as well.
  void flips(State& state, const Weights& weights, const Pace& pace, task::Random& random,
             Activity& activity);
  /// A sweep of Swendsen and Wang, accepted or refused as a whole.
  void clusters(State& state, const Weights& weights, task::Random& random, Activity& /*activity*/);
  void count(const State& state, const Entry& entry) const { counter_.count(state, entry); }

 private:
  /// On a chain, offers walls a jump to anywhere between their neighbours. The domains between
  /// them are uniform or `alternating`.
  void move_walls(State& state, bool alternating, const Weights& weights, task::Random& random);
  void try_pair(State& state, const Weights& weights, task::Random& random) const;

  const model::Model& model_;
  model::Lattice lattice_;
  const Displacements& displacements_;
  FlipCounter counter_;
  ClusterSweep sweep_;
  std::vector<int> sites_;
  State proposal_;
};

}  // namespace qdos::methods::how
