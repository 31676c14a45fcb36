#include "methods/how/walk.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "model/field_kernels.hpp"

namespace qdos::methods::how {

namespace {

Tally tally_for(const Walk& walk, const Cells& cells) {
  if (walk.kind == WalkKind::survey) return {0, cells.size() - 1, cells.reach(), walk.tally};
  int first = cells.size();
  int last = 0;
  for (const Walker& walker : walk.walkers) {
    first = std::min(first, walker.first_cell);
    last = std::max(last, walker.last_cell());
  }
  return {first, last, cells.reach(), walk.tally};
}

}  // namespace

WalkWorker::WalkWorker(Walk walk, const Cells& cells)
    : walk_(std::move(walk)), tally_(tally_for(walk_, cells)) {}

bool WalkWorker::advance() {
  constexpr double piece_cost = 0.02;
  if (walk_.position >= walk_.steps) return false;
  const double piece = std::ceil(static_cast<double>(walk_.steps) * piece_cost / walk_.cost);
  const std::int64_t end = std::min(walk_.steps, walk_.position + static_cast<std::int64_t>(piece));
  run(walk_, end, tally_);
  walk_.position = end;
  return end < walk_.steps;
}

double WalkWorker::fraction() const {
  return std::max(0.0, static_cast<double>(walk_.position) / static_cast<double>(walk_.steps));
}

task::Bytes WalkWorker::save() const {
  Walk walk = walk_;
  walk.tally = tally_.pack();
  return task::pack(walk);
}

model::SpinState take_up(const model::Model& model, Walker& walker, task::Random& random) {
  model::SpinState state(model, walker.spins);
  if (!std::exchange(walker.unplaced, false)) return state;

  const Cells cells(model);
  const model::Energy low = cells.lower_edge(walker.first_cell);
  const model::Energy high = cells.lower_edge(walker.last_cell() + 1);
  const model::Energy target = cells.lower_edge(
      walker.first_cell + random.below(static_cast<int>(walker.ln_weights.size())));
  const int direction = state.energy() < target ? 1 : -1;
  const auto inside = [&] { return low <= state.energy() && state.energy() < high; };
  // The target only spreads the replicas over the window, and may be out of reach.
  const std::int64_t patience = 8 * std::int64_t{model.spins()};
  for (std::int64_t attempt = 0; !inside() || attempt < patience; ++attempt) {
    if (inside() && direction * (target - state.energy()) <= 0) break;
    if (attempt > 1000 * patience) throw std::runtime_error("a walker could not reach its window");
    const int site = random.below(model.spins());
    const model::Energy energy = state.energy() + state.flip_change(site);
    const bool onward = direction * state.flip_change(site) > 0 || attempt > patience;
    if (onward && (direction > 0 ? energy < high : energy >= low)) state.flip(site);
  }
  return state;
}

void take_snapshot(const model::SpinState& state, const Cells& cells, int cell,
                   std::span<std::uint64_t> row) {
  const model::Energy span = cells.scale().span();
  const int count = cells.scale().count();
  const model::Energy energy = state.energy() - cells.lower_edge(0);
  // Energies and the span are even. Halving them makes a flip's change equal to spin × field.
  const model::Energy offset = energy * count - span * (cell - cells.reach());
  model::count_jumps(state.spins().data(), state.local_fields().data(), state.spins().size(),
                     {count, static_cast<std::int32_t>(span / 2), offset / 2}, &row[column::jumps]);
  ++row[column::visits];
  row[column::energy] += (offset - span * cells.reach()) / count;
  row[column::abs_m] += std::abs(state.magnetization());
}

}  // namespace qdos::methods::how
