#include "methods/how/ledger.hpp"

#include <algorithm>
#include <utility>

#include "methods/how/binning.hpp"
#include "methods/how/traits.hpp"
#include "model/lattice.hpp"

namespace qdos::methods::how {

namespace {

constexpr int most_tuning_rounds = 10;

model::Energy energy_of(const model::Model& model, const model::PackedSpins& spins) {
  return model::SpinState(model, spins).energy();
}

void enter_ends(Ledger& ledger, const model::Model& model, const std::vector<Walk>& walks) {
  std::vector<model::PackedSpins> states;
  for (const Walk& walk : walks) {
    for (const Walker& walker : walk.walkers) states.push_back(walker.spins);
  }
  if (model.spec().interaction != model::Interaction::edge_list) {
    // Annealing a large lattice leaves domain walls, so the checkerboard is a candidate too.
    const model::Lattice lattice(model.spec());
    states.push_back(
        model::pack_spins(model.spins(), [&](int site) { return lattice.colour(site) == 1; }));
  }
  std::vector<model::Energy> energies;
  energies.reserve(states.size());
  for (const model::PackedSpins& spins : states) energies.push_back(energy_of(model, spins));
  const auto [low, high] = std::ranges::minmax_element(energies);
  ledger.ends = {states[low - energies.begin()], states[high - energies.begin()]};
  ledger.size = mirrored(model) ? model.highest_bin() / 2 + 1 : Cells(model).size();
}

void enter_walkers(Ledger& ledger, std::vector<Walk>& walks) {
  for (const Walk& walk : walks) {
    for (const Walker& walker : walk.walkers) ledger.windows.at(walker.window).states.clear();
  }
  for (Walk& walk : walks) {
    for (Walker& walker : walk.walkers) {
      Window& window = ledger.windows[walker.window];
      window.steps += static_cast<double>(walk.steps);
      window.states.resize(std::max<std::size_t>(window.states.size(), walk.replica + 1));
      window.states[walk.replica].push_back(std::move(walker.spins));
    }
  }
}

/// New windows, with no walkers, over a range that keeps `spare` in hand beyond the thermal one.
void cut_anew(Ledger& ledger, const model::Model& model, EnergyRange range, double spare) {
  const Cells cells(model);
  if (range == EnergyRange::thermal && !mirrored(model)) {
    ledger.size =
        std::min(ledger.size, cells_to_depth(cells, ledger.estimate, thermal_depth + spare));
  }
  ledger.counts.truncate(ledger.size);
  const Span ends{cells.of(energy_of(model, ledger.ends[0])),
                  cells.of(energy_of(model, ledger.ends[1]))};
  ledger.windows = cut_windows(model, ledger.counts, ledger.estimate, ledger.size, ends);
}

/// Whether a window needs more tuning: it has more than a stray gap, and a cell in it has just been
/// found or is not yet linked to the rest.
bool unsettled(const Cells& cells, const Window& window, const Estimate& estimate,
               const Estimate& before) {
  int gaps = 0;
  bool changing = false;
  for (int cell = window.core.first; cell <= window.core.last; ++cell) {
    gaps += estimate.measured(cell) ? 0 : 1;
    const bool known = cell < before.size() && before.measured(cell) && estimate.measured(cell);
    if (known || !estimate.seen(cell)) continue;
    changing |= estimate.ln_omega[cell] > negligible_below(cells, estimate, cells.bin_of(cell));
  }
  return changing && 50 * gaps > window.core.size();
}

void list_unsettled(Ledger& ledger, const model::Model& model, const Estimate& before) {
  // The survey misjudges the steep slopes by which a lane's window is cut.
  const bool all = uses_lanes(model) && ledger.stage_round < 2;
  ledger.unsettled.clear();
  for (int j = 0; j < std::ssize(ledger.windows); ++j) {
    if (all || unsettled(Cells(model), ledger.windows[j], ledger.estimate, before))
      ledger.unsettled.push_back(j);
  }
}

/// Puts the two ends among the counts, so that no run can finish without linking them to the rest.
void count_ends(Ledger& ledger, const model::Model& model) {
  const Cells cells(model);
  for (const model::PackedSpins& spins : ledger.ends) {
    const model::SpinState state(model, spins);
    const int cell = cells.of(state.energy());
    Tally tally(cell, cell, cells.reach(), {});
    take_snapshot(state, cells, cell, tally.row(cell));
    ledger.counts.add(tally.pack());
  }
}

void begin(Ledger& ledger, Stage stage) {
  ledger.stage = stage;
  ledger.stage_round = 0;
}

}  // namespace

void enter_round(Ledger& ledger, const model::Model& model, EnergyRange range,
                 std::vector<Walk> walks) {
  const Cells cells(model);
  if (ledger.stage == Stage::survey) enter_ends(ledger, model, walks);
  if (walks.at(0).replaces_data) {
    ledger.counts = {};  // Freed before its successor is made.
    ledger.counts = Counts(ledger.size, cells.reach());
    ledger.scatter = Scatter(ledger.stage == Stage::sampling ? ledger.size : 0);
    for (Window& window : ledger.windows) window.steps = 0;
  }
  // Window by window, the rows that the tallies add to stay in the cache.
  std::ranges::stable_sort(walks, {}, [](const Walk& walk) { return walk.walkers.at(0).window; });
  for (const Walk& walk : walks) {
    ledger.counts.add(walk.tally);
    ledger.cost_done += walk.cost;
  }
  if (ledger.stage == Stage::survey) count_ends(ledger, model);
  const Fit fit = ledger.stage == Stage::sampling ? Fit::final : Fit::rough;
  const Estimate before =
      std::exchange(ledger.estimate, stitch(ledger.counts, ledger.estimate, fit));
  ++ledger.round;
  ++ledger.stage_round;

  if (ledger.stage == Stage::survey) {
    begin(ledger, Stage::tuning);
    cut_anew(ledger, model, range, 25);
  } else {
    if (ledger.stage == Stage::sampling) ledger.scatter.add(walks, ledger.counts, ledger.estimate);
    enter_walkers(ledger, walks);
    open_ends(ledger.windows, cells, ledger.estimate, ledger.size);
    if (ledger.stage == Stage::sampling) return;
    if (uses_lanes(model)) cut_anew(ledger, model, range, 25);
  }
  list_unsettled(ledger, model, before);
  if (ledger.unsettled.empty() || ledger.stage_round == most_tuning_rounds) {
    begin(ledger, Stage::sampling);
    cut_anew(ledger, model, range, 4);
  }
}

}  // namespace qdos::methods::how
