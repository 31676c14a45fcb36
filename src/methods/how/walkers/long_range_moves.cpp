#include "methods/how/walkers/long_range_moves.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "model/field_kernels.hpp"

namespace qdos::methods::how {

namespace {

/// With more bonds a site than this, one cluster holds every spin; a milder β serves as well.
constexpr double most_events_per_site = 16;

/// Moves of walls come in batches, since each batch has to find the walls first.
constexpr int steps_to_wall_moves = 4;

}  // namespace

LongRangeMoves::LongRangeMoves(const model::Model& model, const Displacements& displacements)
    : model_(model), lattice_(model.spec()), displacements_(displacements) {
  for (int axis = 0; displacements.sign() < 0 && axis < model.spec().dimension; ++axis) {
    for (int site = 0; site < model.spins(); ++site) {
      if (const auto other = lattice_.shifted(site, axis, 1))
        pairs_.push_back({site, *other, axis});
    }
  }
}

void LongRangeMoves::flips(State& state, const Walker& walker, const Weights& weights,
                           std::int64_t attempts, task::Random& random) {
  const bool frustrated =
      displacements_.sign() > 0 ? walker.betas.back() < 0 : walker.betas.front() > 0;
  const std::int64_t pairs = frustrated ? attempts / 2 : 0;
  try_flips(state, weights, attempts - pairs, model_.spins(), random);
  for (std::int64_t attempt = 0; attempt < pairs; ++attempt) try_pair(state, weights, random);
  if (walker.pace.wall_moves > 0 && random.below(steps_to_wall_moves) == 0) {
    const auto ln_ratio = [&weights](Energy from, Energy to) { return weights.ln_ratio(from, to); };
    move_walls(state, frustrated, ln_ratio, steps_to_wall_moves * walker.pace.wall_moves, random);
  }
}

// A wall's new distance from one of its two neighbours is drawn with equal odds for each octave.
// Narrow domains are few, but the weights favour them, and so they are proposed often enough.
void LongRangeMoves::move_walls(State& state, bool alternating,
                                const std::function<double(Energy, Energy)>& ln_ratio, int moves,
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
  for (moves = std::min(moves, 4 * walls); moves > 0; --moves) {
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
    if (random.accept(ln_ratio(state.energy(), energy) + std::log(odds(from) / odds(to)))) {
      state.flip_run(first, length);
      sites_[wall] = left + to;
    }
  }
}

// That moves a lone spin, or a wall between antiferromagnetic domains, without the climb in energy
// that either flip alone would take.
void LongRangeMoves::try_pair(State& state, const Weights& weights, task::Random& random) const {
  const int site = random.below(model_.spins());
  const int axis = random.below(model_.spec().dimension);
  const std::optional<int> neighbour = lattice_.shifted(site, axis, 1);
  if (!neighbour) return;
  const Energy change = pair_change(state, site, *neighbour, axis);
  if (!random.accept(weights.ln_ratio(state.energy(), state.energy() + change))) return;
  state.flip(site);
  state.flip(*neighbour);
}

Energy LongRangeMoves::pair_change(const State& state, int site, int other, int axis) const {
  const Energy bond =
      model_.row()[lattice_.stride(axis)] * state.spins()[site] * state.spins()[other];
  return state.flip_change(site) + state.flip_change(other) - 4 * bond;
}

// Single flips join an antiferromagnet's low levels only by way of rare states. The rule for which
// pairs count reads the same from either end, as the fit needs.
void LongRangeMoves::count_pairs(const State& state, const Grid& grid, const Locator& locator,
                                 std::span<std::uint64_t> jumps) const {
  const Energy energy = state.energy();
  if (energy >= model_.mean_energy()) return;
  const Energy most = std::min(grid.flip(), model_.mean_energy() - 1 - energy);
  const int offset = grid.reach() - locator.cell_of(energy);
  for (const auto& [site, other, axis] : pairs_) {
    const Energy change = pair_change(state, site, other, axis);
    if (change >= -grid.flip() && change <= most)
      ++jumps[offset + locator.cell_of(energy + change)];
  }
}

void LongRangeMoves::draw_bonds(const State& state, double events_per_site, int sign,
                                task::Random& random) {
  Engine engine{random};
  const double mean = events_per_site * model_.spins();
  const int events = mean > 0 ? boost::random::poisson_distribution<int>(mean)(engine) : 0;
  const std::vector<std::int32_t>& spins = state.spins();
  partition_.reset(model_.spins(), events);
  for (int event = 0; event < events; ++event) {
    const int site = engine.random.below(model_.spins());
    const int other = displacements_.partner(site, engine.random);
    partition_.join_if(spins[site] * spins[other] == sign, site, other);
  }
  random = engine.random;
}

int LongRangeMoves::choose_clusters(const State& state, double beta, task::Random& random) {
  const std::vector<int>& labels = partition_.settle();
  const int spins = model_.spins();
  flipped_.resize(spins);
  if (model_.symmetries().inversion) {
    for (std::uint8_t& mark : flipped_) mark = random.below(2);
  } else {
    // Each cluster turns as a single spin would in the field.
    std::vector<int>& magnetizations = sites_;
    magnetizations.assign(spins, 0);
    for (int site = 0; site < spins; ++site) magnetizations[labels[site]] += state.spins()[site];
    const double ln_odds = 2 * beta * static_cast<double>(model_.field(0));
    for (int site = 0; site < spins; ++site) {
      if (labels[site] != site) continue;
      flipped_[site] =
          random.uniform() * (1 + std::exp(ln_odds * magnetizations[site])) < 1 ? 1 : 0;
    }
  }
  int count = 0;
  for (int site = 0; site < spins; ++site) count += flipped_[site] = flipped_[labels[site]];
  return count;
}

void LongRangeMoves::flip_marked(State& state, std::uint8_t mark) {
  sites_.resize(model_.spins());
  int count = 0;
  for (int site = 0; site < model_.spins(); ++site) {
    sites_[count] = site;
    count += static_cast<int>(flipped_[site] == mark);
  }
  const bool chain = model_.spec().dimension == 1;
  for (int k = 0; k < count;) {
    const int first = sites_[k];
    const auto in_run = [&](int n) {
      return k + n < count && sites_[k + n] == first + n &&
             state.spins()[first + n] == state.spins()[first];
    };
    int length = 1;
    while (chain && in_run(length)) ++length;
    length == 1 ? state.flip(first) : state.flip_run(first, length);
    k += length;
  }
}

void LongRangeMoves::clusters(State& state, const Weights& weights, double beta,
                              task::Random& random) {
  // A pair gets events from both of its ends, 2β|J| in all.
  const auto strength = static_cast<double>(displacements_.strength());
  beta = std::clamp(beta, -most_events_per_site / strength, most_events_per_site / strength);
  draw_bonds(state, std::abs(beta) * strength, (beta > 0 ? 1 : -1) * displacements_.sign(), random);

  // Flipping the others gives the inverse state, and may be less work.
  const bool others = 2 * choose_clusters(state, beta, random) > model_.spins();
  proposal_ = state;
  flip_marked(*proposal_, others ? 0 : 1);
  if (others && !model_.symmetries().inversion) proposal_->invert();
  if (random.accept(weights.ln_ratio(state.energy(), proposal_->energy(), beta))) {
    std::swap(state, *proposal_);
  }
}

void LongRangeMoves::snapshot(const State& state, const Grid& grid, const Locator& locator,
                              Tally& tally) const {
  const Energy energy = state.energy();
  const int cell = locator.visit(tally, state, model_.symmetries().inversion);
  const std::span<std::uint64_t> jumps = tally.jumps(cell);
  if (!model_.symmetries().inversion) count_inversion(state, grid, locator, jumps);
  if (!pairs_.empty()) count_pairs(state, grid, locator, jumps);
  const int reach = grid.even().reach();
  if (grid.first_even() > 0 && cell - reach < grid.first_even()) {
    for (int site = 0; site < model_.spins(); ++site) {
      ++jumps[grid.reach() - cell + locator.cell_of(energy + state.flip_change(site))];
    }
    return;
  }
  const model::EnergyBins& scale = grid.even().scale();
  // Energies and the span are even. Halving them makes a flip's change equal to spin × field.
  const Energy offset = energy * scale.count() - scale.span() * (grid.on_scale(cell) - reach);
  model::count_jumps(state.spins().data(), state.local_fields().data(), state.spins().size(),
                     {scale.count(), static_cast<std::int32_t>(scale.span() / 2), offset / 2},
                     &jumps[grid.reach() - reach]);
}

}  // namespace qdos::methods::how
