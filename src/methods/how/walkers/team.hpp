// Walkers that move one at a time. Several in a walk form a ladder, whose rungs exchange states.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "methods/how/walkers/weights.hpp"

namespace qdos::methods::how {

/// `Moves` has a type State, and the functions state_of, flips, clusters, cross and snapshot.
template <class Moves>
class TeamWorker final : public WalkWorker {
 public:
  TeamWorker(const model::Model& model, Moves moves, Walk dealt)
      : WalkWorker(model, std::move(dealt)),
        moves_(std::move(moves)),
        field_(!model.symmetries().inversion),
        late_attempts_(model.spins() / 8) {
    for (const Walker& walker : walk().walkers) {
      weights_.emplace_back(grid(), walker);
      copies_ += walker.window == walk().walkers[0].window ? 1 : 0;
    }
  }

 private:
  static constexpr int last_placings = 2;
  static constexpr int late_placings = 10;

  void place(Walk& walk, int placings) override {
    load(walk);
    for (int left = walk.placings; left > walk.placings - placings; --left) {
      for (std::size_t k = 0; k < states_.size(); ++k) {
        const Walker& walker = walk.walkers[k];
        const bool inside = weights_[k].inside(states_[k].energy());
        if (walker.pace.hurries && inside && left > last_placings) continue;
        if (walker.pace.cluster_every > 0) move_clusters(walk, k);
        // Cluster moves have not brought it in, so its window's β may be wrong.
        const bool late = walker.pace.hurries && !inside && left <= late_placings;
        moves_.flips(states_[k], walker, weights_[k],
                     late ? late_attempts_ : walker.pace.placing_attempts, walk.random);
        // A state that has ordered against the field could last for ever.
        if (field_ && walker.betas[0] * static_cast<double>(states_[k].inversion_change()) < 0)
          states_[k].invert();
      }
      exchange(left, walk.random);
    }
    store(walk);
  }

  void run(Walk& walk, std::int64_t end, Tally& tally) override {
    load(walk);
    for (std::int64_t step = walk.position; step < end; ++step) {
      for (std::size_t k = 0; k < states_.size(); ++k) {
        const Walker& walker = walk.walkers[k];
        const std::int64_t every = walker.pace.cluster_every;
        if (every > 0 && step % every == 0) move_clusters(walk, k);
        moves_.flips(states_[k], walker, weights_[k], walker.pace.attempts, walk.random);
        if (field_ && walk.random.below(2) == 0) try_inversion(k, walk.random);
        walk.ends.notice(states_[k]);
        if (step >= 0 && weights_[k].inside(states_[k].energy())) {
          // The replicas start from different portions, so that all have the same weight.
          const int portions = walker.pace.portions;
          moves_.snapshot(states_[k], grid(), weights_[k].locator(),
                          {static_cast<int>((step + walk.replica) % portions), portions}, tally);
        }
      }
      for (std::size_t k = 0; copies_ == 2 && k < states_.size(); k += 2) {
        moves_.cross(states_[k], states_[k + 1], weights_[k], walk.random);
      }
      exchange(step, walk.random);
    }
    store(walk);
  }

  void move_clusters(Walk& walk, std::size_t k) {
    moves_.clusters(states_[k], walk.walkers[k], weights_[k], walk.random);
  }

  void try_inversion(std::size_t k, task::Random& random) {
    const Energy energy = states_[k].energy();
    if (random.accept(weights_[k].ln_ratio(energy, energy + states_[k].inversion_change()))) {
      states_[k].invert();
    }
  }

  /// Even and odd rungs take turns, which keeps a state going the way it went.
  void exchange(std::int64_t turn, task::Random& random) {
    for (std::size_t k = 0; k + copies_ < states_.size(); ++k) {
      if ((static_cast<std::int64_t>(k / copies_) + turn) % 2 != 0) continue;
      const Energy lower = states_[k].energy();
      const Energy upper = states_[k + copies_].energy();
      if (random.accept(weights_[k].ln_ratio(lower, upper) +
                        weights_[k + copies_].ln_ratio(upper, lower))) {
        std::swap(states_[k], states_[k + copies_]);
      }
    }
  }

  void load(const Walk& walk) {
    if (!states_.empty()) return;
    for (const Walker& walker : walk.walkers) states_.push_back(moves_.state_of(walker.spins));
  }
  void store(Walk& walk) const {
    for (std::size_t k = 0; k < states_.size(); ++k) walk.walkers[k].spins = states_[k].pack();
  }

  Moves moves_;
  bool field_;
  int late_attempts_;
  std::size_t copies_ = 0;  // On each rung.
  std::vector<Weights> weights_;
  std::vector<typename Moves::State> states_;
};

}  // namespace qdos::methods::how
