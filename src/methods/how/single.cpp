// One walker under the Metropolis rule.
#include <algorithm>
#include <optional>

#include "methods/how/walk.hpp"

namespace qdos::methods::how {

namespace {

class SingleWorker final : public WalkWorker {
 public:
  SingleWorker(const model::Model& model, const Walk& walk)
      : WalkWorker(walk, Cells(model)), model_(model), cells_(model) {
    const Walker& walker = walk.walkers.at(0);
    for (int cell = walker.first_cell; cell <= walker.last_cell() + 1; ++cell) {
      edges_.push_back(cells_.lower_edge(cell));
    }
  }

 private:
  void run(Walk& walk, std::int64_t end, Tally& tally) override {
    Walker& walker = walk.walkers[0];
    if (!state_) state_ = take_up(model_, walker, walk.random);
    model::SpinState& state = *state_;
    task::Random random = walk.random;
    const int spins = model_.spins();
    const double per_energy = 1 / cells_.scale().width();
    const model::Energy low = edges_.front();
    const model::Energy high = edges_.back();
    const std::vector<float>& ln_weights = walker.ln_weights;

    int place = cells_.of(state.energy()) - walker.first_cell;
    for (std::int64_t step = walk.position; step < end; ++step) {
      for (std::int64_t attempt = 0; attempt < walk.attempts_per_step; ++attempt) {
        const int site = random.below(spins);
        const model::Energy energy = state.energy() + state.flip_change(site);
        if (energy < low || energy >= high) continue;
        // The quotient is biased low, so that it is right or one short.
        auto target = static_cast<int>(static_cast<double>(energy - low) * per_energy - 1e-3);
        target += static_cast<int>(energy >= edges_[target + 1]);
        if (!random.accept(ln_weights[target] - ln_weights[place])) continue;
        state.flip(site);
        place = target;
      }
      const int cell = walker.first_cell + place;
      if (step >= 0) take_snapshot(state, cells_, cell, tally.row(cell));
    }
    walk.random = random;
    walker.spins = state.pack();
  }

  const model::Model& model_;
  Cells cells_;
  std::vector<model::Energy> edges_;
  std::optional<model::SpinState> state_;
};

}  // namespace

std::unique_ptr<task::Worker> open_single(const model::Model& model, const Walk& walk) {
  return std::make_unique<SingleWorker>(model, walk);
}

}  // namespace qdos::methods::how
