#include "methods/how/walkers/flip_counter.hpp"

#include <algorithm>
#include <array>

#include "model/field_kernels.hpp"
#include "model/lattice.hpp"
#include "model/terms.hpp"

namespace qdos::methods::how {

FlipCounter::FlipCounter(const model::Model& model) : model_(model) {
  const model::Spec& spec = model.spec();
  const model::Lattice lattice(spec);
  const bool ferromagnet = model::is_ferromagnet(spec);
  for (int axis = 0; !ferromagnet && axis < spec.dimension; ++axis) {
    for (int site = 0; site < model.spins(); ++site) {
      if (const auto other = lattice.shifted(site, axis, 1))
        pairs_.push_back({site, *other, model.row()[lattice.stride(axis)]});
    }
  }
}

// Single flips join an antiferromagnet's low levels only by way of rare states.
void FlipCounter::count_pairs(const model::SpinState& state, const Grid& grid,
                              const Locator& locator, std::span<std::uint64_t> jumps) const {
  const Energy energy = state.energy();
  if (energy >= model_.mean_energy()) return;
  const Energy most = std::min(grid.flip(), model_.mean_energy() - 1 - energy);
  const int offset = grid.reach() - locator.cell_of(energy);
  for (const auto& [site, other, coupling] : pairs_) {
    const Energy change = pair_change(state, coupling, site, other);
    if (change >= -grid.flip() && change <= most)
      jumps[offset + locator.cell_of(energy + change)] += FlipWeights::whole;
  }
}

void FlipCounter::count(const model::SpinState& state, const Grid& grid, const Locator& locator,
                        const FlipWeights& weights, Portion portion, Tally& tally) const {
  const Energy energy = state.energy();
  const int cell = locator.cell_of(energy);
  const Span row = grid.blocks().around(cell);
  const auto edge = [&](int at) {
    return row.size() > 1 ? grid.lower_edge(at) : locator.lower_edge(at);
  };
  add_visit(tally.visits(row.first), state, edge(row.first), edge(row.last + 1),
            model_.symmetries().inversion);
  const std::span<std::uint64_t> jumps = tally.jumps(row.first);
  if (!model_.symmetries().inversion)
    count_inversion(state, grid, locator, jumps, FlipWeights::whole);
  if (!pairs_.empty()) count_pairs(state, grid, locator, jumps);
  const int reach = grid.even().reach();
  if (grid.first_even() > 0 && cell - reach < grid.first_even()) {
    for (int site = 0; site < model_.spins(); ++site) {
      jumps[grid.reach() - cell + locator.cell_of(energy + state.flip_change(site))] +=
          FlipWeights::whole;
    }
    return;
  }
  const model::EnergyBins& scale = grid.even().scale();
  // Energies and the span are even. Halving them makes a flip's change equal to spin × field.
  const Energy offset = energy * scale.count() - scale.span() * (grid.on_scale(cell) - reach);
  const std::size_t first = state.spins().size() * portion.index / portion.count;
  const std::size_t end = state.spins().size() * (portion.index + 1) / portion.count;
  const model::JumpScale fine{scale.count() * model::places_in_cell,
                              static_cast<std::int32_t>(scale.span() / 2),
                              offset / 2 * model::places_in_cell};
  std::array<model::JumpSums, model::most_jumps> room{};
  const std::span sums = std::span(room).first(jump_count(reach));
  model::count_jumps(&state.spins()[first], &state.local_fields()[first], end - first, fine, sums);
  const auto place = static_cast<int>(fine.offset / fine.span % model::places_in_cell);
  weights.add(cell, place, sums, portion.count, &jumps[grid.reach() - reach]);
  if (row.size() > 1) weights.add_inner(place, sums, portion.count, &jumps[grid.reach() - reach]);
}

}  // namespace qdos::methods::how
