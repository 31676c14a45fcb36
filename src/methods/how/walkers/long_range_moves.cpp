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

Displacements::Displacements(const model::Model& model) : slots_(model.spins()) {
  const int side = model.spec().size;
  // In integers, so that no rounding is left over: each slot has room for the sum of one row.
  const Energy room = model.flip_energy() / 2;
  std::vector<Energy> loads;
  std::array<std::vector<int>, 2> light_and_heavy;
  auto& [light, heavy] = light_and_heavy;
  for (int site = 0; site < model.spins(); ++site) {
    slots_[site].choices.fill({site % side, site / side % side, site / side / side});
    loads.push_back(model.row()[site] * model.spins());
    light_and_heavy[loads.back() < room ? 0 : 1].push_back(site);
  }
  while (!light.empty()) {
    const int site = light.back();
    const int filler = heavy.back();
    light.pop_back();
    slots_[site].threshold =
        static_cast<std::uint64_t>((static_cast<__uint128_t>(loads[site]) << 63) / room);
    slots_[site].choices[1] = slots_[filler].choices[0];
    loads[filler] -= room - loads[site];
    if (loads[filler] >= room) continue;
    heavy.pop_back();
    light.push_back(filler);
  }
}

void LongRangeMoves::flips(State& state, const Walker& walker, const Weights& weights,
                           std::int64_t attempts, task::Random& random) {
  const std::int64_t pairs = walker.betas.back() < 0 ? attempts / 2 : 0;
  try_flips(state, weights, attempts - pairs, model_.spins(), random);
  for (std::int64_t attempt = 0; attempt < pairs; ++attempt) try_pair(state, weights, random);
  if (walker.pace.wall_moves > 0 && random.below(steps_to_wall_moves) == 0) {
    const auto ln_ratio = [&weights](Energy from, Energy to) { return weights.ln_ratio(from, to); };
    move_walls(state, ln_ratio, steps_to_wall_moves * walker.pace.wall_moves, random);
  }
}

// A wall's new distance from one of its two neighbours is drawn with equal odds for each octave.
// Narrow domains are few, but the weights favour them, and so they are proposed often enough.
void LongRangeMoves::move_walls(State& state, const std::function<double(Energy, Energy)>& ln_ratio,
                                int moves, task::Random& random) {
  const int spins = model_.spins();
  // The first site of each domain. They rise, and drift past the ends as walls go round the ring.
  sites_.resize(spins + 1);
  int walls = 0;
  for (int site = 0, before = state.spins().back(); site < spins; ++site) {
    sites_[walls] = site;
    walls += static_cast<int>(std::exchange(before, state.spins()[site]) != state.spins()[site]);
  }
  for (moves = std::min(moves, 4 * walls); moves > 0; --moves) {
    const int wall = random.below(walls);
    const int left = wall > 0 ? sites_[wall - 1] : sites_[walls - 1] - spins;
    const int gap = (wall + 1 < walls ? sites_[wall + 1] : sites_[0] + spins) - left;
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
  const int side = model_.spec().size;
  const int site = random.below(model_.spins());
  int stride = 1;
  for (int axis = random.below(model_.spec().dimension); axis > 0; --axis) stride *= side;
  const int other = site + (site / stride % side == side - 1 ? 1 - side : 1) * stride;
  const Energy bond = model_.row()[1] * state.spins()[site] * state.spins()[other];
  const Energy change = state.flip_change(site) + state.flip_change(other) - 4 * bond;
  if (!random.accept(weights.ln_ratio(state.energy(), state.energy() + change))) return;
  state.flip(site);
  state.flip(other);
}

void LongRangeMoves::draw_bonds(const State& state, double events_per_site, int sign,
                                task::Random& random) {
  Engine engine{random};
  const double mean = events_per_site * model_.spins();
  const int events = mean > 0 ? boost::random::poisson_distribution<int>(mean)(engine) : 0;
  const int side = model_.spec().size;
  const auto wrap = [side](int x) { return x < side ? x : x - side; };
  const std::vector<std::int32_t>& spins = state.spins();
  partition_.reset(model_.spins(), events);
  for (int event = 0; event < events; ++event) {
    const int site = engine.random.below(model_.spins());
    const auto& [x, y, z] = displacements_.of(site);
    const auto& [dx, dy, dz] = displacements_.draw(engine.random);
    const int other = wrap(x + dx) + side * (wrap(y + dy) + side * wrap(z + dz));
    partition_.join_if(spins[site] * spins[other] == sign, site, other);
  }
  random = engine.random;
}

void LongRangeMoves::clusters(State& state, const Weights& weights, double beta,
                              task::Random& random) {
  // A pair gets events from both of its ends, 2βJ in all.
  const double strength = static_cast<double>(model_.flip_energy()) / 2;
  beta = std::clamp(beta, -most_events_per_site / strength, most_events_per_site / strength);
  draw_bonds(state, std::abs(beta) * strength, beta > 0 ? 1 : -1, random);

  const std::vector<int>& labels = partition_.settle();
  flipped_.resize(labels.size());
  int count = 0;
  for (int site = 0; site < model_.spins(); ++site) {
    flipped_[site] = random.below(2);
    count += flipped_[site] = flipped_[labels[site]];
  }
  // Flipping the others gives the inverse state, which is as good and may be less work.
  const std::uint8_t fewer = 2 * count > model_.spins() ? 0 : 1;
  proposal_ = state;
  sites_.resize(labels.size());
  count = 0;
  for (int site = 0; site < model_.spins(); ++site) {
    sites_[count] = site;
    count += static_cast<int>(flipped_[site] == fewer);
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
    length == 1 ? proposal_->flip(first) : proposal_->flip_run(first, length);
    k += length;
  }
  if (random.accept(weights.ln_ratio(state.energy(), proposal_->energy(), beta))) {
    std::swap(state, *proposal_);
  }
}

void LongRangeMoves::snapshot(const State& state, const Grid& grid, const Locator& locator,
                              Tally& tally) {
  const int cell = locator.cell_of(state.energy());
  const std::span<std::uint64_t> row = locator.visit(tally, cell, state.energy());
  row[column::observables + observable::abs_m] += std::abs(state.magnetization());
  const Energy span = grid.even().scale().span();
  const int count = grid.even().scale().count();
  // Energies and the span are even. Halving them makes a flip's change equal to spin × field.
  const Energy offset = state.energy() * count - span * (cell - grid.reach());
  model::count_jumps(state.spins().data(), state.local_fields().data(), state.spins().size(),
                     {count, static_cast<std::int32_t>(span / 2), offset / 2}, &row[column::jumps]);
}

}  // namespace qdos::methods::how
