#include "methods/how/walkers/long_range_moves.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace qdos::methods::how {

LongRangeMoves::LongRangeMoves(const model::Model& model, const Displacements& displacements,
                               FlipCounter counter, State any_state)
    : model_(model),
      lattice_(model.spec()),
      displacements_(displacements),
      counter_(std::move(counter)),
      sweep_(model, displacements),
      proposal_(std::move(any_state)) {}

void LongRangeMoves::flips(State& state, const Weights& weights, const Pace& pace,
                           task::Random& random, Activity& activity) {
  const bool frustrated = weights.beta() * displacements_.sign() < 0;
  const std::int64_t pairs = frustrated ? pace.attempts / 2 : 0;
  try_flips(state, weights, pace.attempts - pairs, model_.spins(), random, activity);
  for (std::int64_t attempt = 0; attempt < pairs; ++attempt) try_pair(state, weights, random);
  if (pace.walls_every > 0 && random.below(pace.walls_every) == 0) {
    move_walls(state, frustrated, weights, random);
  }
}

// A wall's new distance from one of its two neighbours is drawn with equal odds for each octave.
// Narrow domains are few, but the weights favour them, and so they are proposed often enough.
void LongRangeMoves::move_walls(State& state, bool alternating, const Weights& weights,
                                task::Random& random) {
  const int spins = model_.spins();
  // The first site of each domain. They rise, and drift past the ends as walls go round the ring.
  sites_.resize(spins + 1);
  int walls = 0;
  const bool ring = lattice_.wraps(0);
  for (int site = ring ? 0 : 1, before = ring ? state.spins().back() : state.spins().front();
       site < spins; ++site) {
    sites_[walls] = site;
    const bool differ = std::exchange(before, state.spins()[site]) != state.spins()[site];
    walls += static_cast<int>(differ != alternating);
  }
  if (ring && walls == 1) return;  // It is the same wherever it lies.
  for (int moves = std::min(wall_batch, 4 * walls); moves > 0; --moves) {
    const int wall = random.below(walls);
    const int left = wall > 0 ? sites_[wall - 1] : ring ? sites_[walls - 1] - spins : 0;
    const int gap = (wall + 1 < walls ? sites_[wall + 1] : ring ? sites_[0] + spins : spins) - left;
    const int octave = 1 << random.below(static_cast<int>(std::bit_width(gap - 1U)));
    const int distance = octave + random.below(octave);
    const int from = sites_[wall] - left;
    const int to = random.below(2) == 0 ? distance : gap - distance;
    if (distance >= gap || to == from) continue;
    const auto odds = [gap](unsigned place) {
      return 1.0 / std::bit_floor(place) + 1.0 / std::bit_floor(gap - place);
    };
    const int first = ((left + std::min(from, to)) % spins + spins) % spins;
    const int length = std::abs(to - from);
    const Energy energy = state.energy() + state.run_change(first, length);
    if (random.accept(weights.ln_ratio(state.energy(), energy) + std::log(odds(from) / odds(to)))) {
      state.flip_run(first, length);
      sites_[wall] = left + to;
    }
  }
}

// That moves a lone spin, or a wall between antiferromagnetic domains, without the climb in energy
// that either flip alone would take.
void LongRangeMoves::try_pair(State& state, const Weights& weights, task::Random& random) const {
  const int site = random.below(model_.spins());
  const int axis = random.below(model_.spec().dimension());
  const std::optional<int> neighbour = lattice_.shifted(site, axis, 1);
  if (!neighbour) return;
  const Energy change =
      state.flip_change(site) + state.flip_change(*neighbour) -
      4 * model_.row()[lattice_.stride(axis)] * state.spins()[site] * state.spins()[*neighbour];
  if (!random.accept(weights.ln_ratio(state.energy(), state.energy() + change))) return;
  state.flip(site);
  state.flip(*neighbour);
}

void LongRangeMoves::clusters(State& state, const Weights& weights, task::Random& random,
                              Activity& /*activity*/) {
  const double most = most_events / static_cast<double>(displacements_.strength());
  const double beta = std::clamp(weights.beta(), -most, most);
  proposal_.assign(sweep_(state.spins(), beta, random));
  if (random.accept(weights.ln_ratio(state.energy(), proposal_.energy()) +
                    beta * static_cast<double>(proposal_.energy() - state.energy()))) {
    std::swap(state, proposal_);
  }
}

}  // namespace qdos::methods::how
