// One walker under the Metropolis rule.
#include <algorithm>
#include <optional>

#include "methods/how/walk.hpp"

namespace qdos::methods::how {

namespace {

class SingleWorker final : public WalkWorker {
 public:
  SingleWorker(const model::Model& model, const Walk& walk)
      : WalkWorker(walk, Cells(model)),
        model_(model),
        cells_(model),
        per_energy_(1 / cells_.scale().width()),
        ln_weights_(walk.walkers.at(0).ln_weights) {
    const Walker& walker = walk.walkers[0];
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
    place_ = cells_.of(state.energy()) - walker.first_cell;
    for (std::int64_t step = walk.position; step < end; ++step) {
      for (std::int64_t attempt = 0; attempt < walk.attempts_per_step; ++attempt) {
        const int site = random.below(model_.spins());
        if (walk.pair_flips && attempt % 2 == 1) {
          try_pair(state, site, random);
        } else if (move_to(state.energy() + state.flip_change(site), random)) {
          state.flip(site);
        }
      }
      const int cell = walker.first_cell + place_;
      if (step >= 0) take_snapshot(state, cells_, cell, tally.row(cell));
    }
    walk.random = random;
    walker.spins = state.pack();
  }

  /// Whether the weights allow a move to this energy; if so, the move counts as made.
  bool move_to(model::Energy energy, task::Random& random) {
    if (energy < edges_.front() || energy >= edges_.back()) return false;
    // The quotient is biased low, so that it is right or one short.
    auto place =
        static_cast<int>(static_cast<double>(energy - edges_.front()) * per_energy_ - 1e-3);
    place += static_cast<int>(energy >= edges_[place + 1]);
    if (!random.accept(ln_weights_[place] - ln_weights_[place_])) return false;
    place_ = place;
    return true;
  }

  /// Flips two neighbours at once. That moves a lone spin, or a wall between antiferromagnetic
  /// domains, without the climb in energy that either flip alone would take.
  void try_pair(model::SpinState& state, int site, task::Random& random) {
    const std::optional<model::Neighbour> other = partner(site, random);
    if (!other) return;
    const model::Energy bond = other->coupling * state.spins()[site] * state.spins()[other->site];
    const model::Energy change =
        state.flip_change(site) + state.flip_change(other->site) - 4 * bond;
    if (!move_to(state.energy() + change, random)) return;
    state.flip(site);
    state.flip(other->site);
  }

  std::optional<model::Neighbour> partner(int site, task::Random& random) const {
    if (!model_.dense()) {
      const auto neighbours = model_.neighbours(site);
      if (neighbours.empty()) return std::nullopt;
      return neighbours[random.below(static_cast<int>(neighbours.size()))];
    }
    const int side = model_.spec().size;
    int stride = 1;
    int coordinate = site;
    if (model_.spec().dimension > 1) {
      for (int axis = random.below(model_.spec().dimension); axis > 0; --axis) stride *= side;
      coordinate = site / stride % side;
    }
    return model::Neighbour{site + (coordinate == side - 1 ? 1 - side : 1) * stride,
                            model_.row()[1]};
  }

  const model::Model& model_;
  Cells cells_;
  double per_energy_;
  std::vector<float> ln_weights_;
  std::vector<model::Energy> edges_;
  std::optional<model::SpinState> state_;
  int place_ = 0;  // The state's cell, counted from the window's first.
};

}  // namespace

std::unique_ptr<task::Worker> open_single(const model::Model& model, const Walk& walk) {
  return std::make_unique<SingleWorker>(model, walk);
}

}  // namespace qdos::methods::how
