// The first look at a model. A spring of fixed stiffness, whose far end moves at a steady speed,
// draws one state across the spectrum. The spring finds the force that each energy needs, so this
// takes no weights, and past either end it anneals the state.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "methods/how/walkers/weights.hpp"

namespace qdos::methods::how {

/// The energies through which the spring's far end passes.
struct SurveyPath {
  std::vector<double> stops;

  /// Far enough past an end for a temperature of a twentieth of `typical_flip`.
  static double overshoot(const model::Model& model, double typical_flip) {
    return variance(model) * 20 / typical_flip;
  }
  static double variance(const model::Model& model) {
    return std::pow(static_cast<double>(model.flip_energy()), 2) / 4;
  }
  /// After a share of the walk.
  [[nodiscard]] double at(double share) const {
    const double legs = share * static_cast<double>(stops.size() - 1);
    const auto leg = static_cast<std::size_t>(legs);
    return std::lerp(stops[leg], stops[leg + 1], legs - static_cast<double>(leg));
  }
};

/// `Moves` is as for a TeamWorker.
template <class Moves>
class SurveyWorker final : public WalkWorker {
 public:
  SurveyWorker(const model::Model& model, Moves moves, SurveyPath path, Walk dealt)
      : WalkWorker(model, std::move(dealt)),
        model_(model),
        moves_(std::move(moves)),
        path_(std::move(path)),
        locator_(grid(), {-grid().reach(), grid().size() + grid().reach()}),
        state_(moves_.state_of(walk().walkers.at(0).spins)) {}

 private:
  void place(Walk&, int) override {}

  void run(Walk& walk, std::int64_t end, Tally& tally) override {
    constexpr int cold_flips = 256;
    const double variance = SurveyPath::variance(model_);
    for (std::int64_t step = walk.position; step < end; ++step) {
      const Pace& pace = walk.walkers[0].pace;
      // Near the lowest state, a portion would miss the few flips that lead on.
      const bool cold = (state_.energy() - walk.ends.lowest.energy) / cold_flips < grid().flip();
      const int portions = cold ? 1 : pace.portions;
      moves_.snapshot(state_, grid(), locator_, {static_cast<int>(step % portions), portions},
                      tally);
      walk.ends.notice(state_);
      const double far_end = path_.at(static_cast<double>(step) / static_cast<double>(walk.steps));
      const auto ln_ratio = [&](Energy from, Energy to) {
        const auto change = static_cast<double>(to - from);
        return -change * (static_cast<double>(from) + change / 2 - far_end) / variance;
      };
      for (std::int64_t attempt = 0; attempt < pace.attempts; ++attempt) {
        const int site = walk.random.below(model_.spins());
        const Energy energy = state_.energy();
        if (walk.random.accept(ln_ratio(energy, energy + state_.flip_change(site))))
          state_.flip(site);
      }
      if constexpr (requires { &Moves::move_walls; }) {
        const bool alternating =
            (state_.energy() > model_.mean_energy()) == (model_.coupling(0, 1) > 0);
        if (pace.walls_every > 0 && step % pace.walls_every == 0) {
          moves_.move_walls(state_, alternating, ln_ratio, walk.random);
        }
      }
    }
    walk.walkers[0].spins = state_.pack();
    if (end == walk.steps && !walk.ends.lowest.spins.empty()) quench(walk.ends);
  }

  /// The spring is too coarse for spins that are held far more weakly than the rest.
  void quench(Ends& ends) const {
    typename Moves::State state = moves_.state_of(ends.lowest.spins);
    for (Energy before = state.energy() + 1; state.energy() < before;) {
      before = state.energy();
      for (int site = 0; site < model_.spins(); ++site) {
        if (state.flip_change(site) < 0) state.flip(site);
      }
    }
    ends.notice(state);
  }

  const model::Model& model_;
  Moves moves_;
  SurveyPath path_;
  Locator locator_;
  typename Moves::State state_;
};

}  // namespace qdos::methods::how
