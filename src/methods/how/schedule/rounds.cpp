#include "methods/how/schedule/rounds.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <optional>
#include <utility>

#include "methods/how/estimator/bulk.hpp"
#include "methods/how/estimator/refinement.hpp"
#include "methods/how/estimator/ridge.hpp"
#include "methods/how/schedule/weighting.hpp"

namespace qdos::methods::how {

namespace {

constexpr int most_tuning_rounds = 10;
/// Each round that refines the grid gains a factor of 4 to 64 in resolution, or some 20 in ln Ω.
/// Such rounds may go on past the others while the run has cost less than this.
constexpr double cheap_tuning = 10;
constexpr int most_refining_rounds = 60;
/// Some cell of a very large model is always being found. Past this cost it is hunted for only
/// once, and then left to the sampling.
constexpr double dear_tuning = 100;

/// From few snapshots, a rough fit's slope is off by several percent a flip. On a longer spectrum
/// the windows are so wide that this would hold their walkers at one wall.
constexpr int most_flips_for_rough_fit = 1500;

/// What the range keeps in hand beyond the thermal one, in ln Ω, before and after tuning.
constexpr double rough_spare = 25;
constexpr double final_spare = 4;

std::optional<Refinement> refinement_of(const Ledger& ledger, const Problem& problem) {
  if (!problem.habits().takes_cuts || ledger.counts.size() == 0) return std::nullopt;
  // Format 1 did not record which energies a cell holds.
  if (ledger.origin != Origin::own) return std::nullopt;
  // New cells cost the counts so far, which are worth more once all replicas are at work.
  const double slack = ledger.stage == Stage::sampling ? 3 : 1.5;
  return refine(problem.model, ledger.layout, ledger.counts, ledger.estimate,
                ledger.ends.lowest.energy, slack);
}

/// Each half has as many replicas of one side as of the other.
Half half_of(int replica) { return replica < replicas / 2 ? Half::first : Half::second; }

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

/// The ordered side of the lowest window then sets out from the new lowest state.
void forget_ordered_states(Window& window) {
  for (int replica = 0; replica < std::ssize(window.states); ++replica) {
    if (!starts_disordered(replica)) window.states[replica].clear();
  }
}

void measure_acceptance(Ledger& ledger, const Problem& problem, const Grid& grid) {
  const Weighting weighting(problem, grid, ledger.estimate);
  for (Window& window : ledger.windows) {
    window.acceptance = weighting.acceptance(window, ledger.counts, problem.model.spins());
  }
}

void set_slopes(Ledger& ledger, const Grid& grid) {
  constexpr unsigned most_slopes = 32;
  Layout& layout = ledger.layout;
  const Hull hull(grid, ledger.estimate);
  const int last = ledger.estimate.seen_span(ledger.size).last;
  layout.slope_bits = static_cast<int>(std::bit_width(last / most_slopes));
  layout.slopes.clear();
  const int width = 1 << layout.slope_bits;
  for (int first = 0; first <= last; first += width) {
    const double beta = hull.beta(std::midpoint(first, std::min(first + width, last)));
    layout.slopes.push_back(static_cast<float>(beta * grid.even().scale().width()));
  }
}

/// New windows, over a range that keeps `spare` in hand. A refinement drops the counts.
void cut_anew(Ledger& ledger, const Problem& problem, std::optional<Refinement> refinement,
              std::optional<double> spare) {
  const Grid old_grid(problem.model, ledger.layout);
  if (refinement) {
    if (ledger.round > 1) measure_acceptance(ledger, problem, old_grid);
    ledger.layout = std::move(refinement->layout);
    ledger.estimate = std::move(refinement->estimate);
    ledger.counts = {};
  }
  const Grid grid(problem.model, ledger.layout);
  ledger.size = grid.of(old_grid.lower_edge(ledger.size) - 1) + 1;
  if (spare && problem.settings.energy_range == EnergyRange::thermal &&
      !problem.habits().mirrored) {
    ledger.size =
        std::min(ledger.size, cells_to_depth(grid, ledger.estimate, thermal_depth + *spare));
  }
  if (ledger.stage_round == 0 || ledger.counts.size() == 0) set_slopes(ledger, grid);
  const Span ends{grid.of(ledger.ends.lowest.energy), grid.of(ledger.ends.highest.energy)};
  const std::vector<Window> old_windows = std::exchange(
      ledger.windows, cut_windows(problem.habits(), grid, ledger.estimate, ledger.size, ends,
                                  ledger.stage == Stage::sampling));
  for (Window& window : ledger.windows) {
    if (old_windows.empty()) break;
    const int middle = old_grid.of(
        std::midpoint(grid.lower_edge(window.core.first), grid.lower_edge(window.core.last)));
    const Window& parent =
        *std::partition_point(old_windows.begin(), old_windows.end() - 1,
                              [middle](const Window& old) { return old.core.last < middle; });
    window.acceptance = parent.acceptance;
    window.steps = parent.steps;
    window.states = parent.states;
  }
  if (ledger.counts.size() > 0) measure_acceptance(ledger, problem, grid);
}

/// Whether a window needs more tuning: it has more than a stray gap, and a cell in it has just been
/// found or is not yet linked to the rest.
bool unsettled(const Weighting& weighting, const Window& window, const Estimate& estimate,
               const Estimate& before) {
  int gaps = 0;
  bool changing = false;
  for (int cell = window.core.first; cell <= window.core.last; ++cell) {
    gaps += estimate.measured(cell) ? 0 : 1;
    const bool known = cell < before.size() && before.measured(cell) && estimate.measured(cell);
    changing |= !known && estimate.seen(cell) && !weighting.negligible(cell);
  }
  return changing && 50 * gaps > window.core.size();
}

void begin(Ledger& ledger, Stage stage) {
  ledger.stage = stage;
  ledger.stage_round = 0;
}

/// After the survey or a round of tuning, decides what is to be tuned next, if anything.
void tune(Ledger& ledger, const Problem& problem, const Estimate& before) {
  std::optional<Refinement> refinement;
  if (ledger.stage_round <
      (ledger.cost_done < cheap_tuning ? most_refining_rounds : most_tuning_rounds))
    refinement = refinement_of(ledger, problem);
  const bool all = refinement || ledger.stage_round < full_tuning_rounds;
  if (all) cut_anew(ledger, problem, std::move(refinement), rough_spare);

  const Grid grid(problem.model, ledger.layout);
  const Weighting weighting(problem, grid, ledger.estimate);
  const bool hunts = ledger.stage_round <
                     (ledger.cost_done < dear_tuning ? most_tuning_rounds : full_tuning_rounds + 1);
  ledger.unsettled.clear();
  for (int j = 0; j < std::ssize(ledger.windows); ++j) {
    const Window& window = ledger.windows[j];
    // Blocks hold no rare cells.
    const bool hunted = hunts && !grid.blocks().hold(window.core.first);
    if (all || (hunted && unsettled(weighting, window, ledger.estimate, before))) {
      ledger.unsettled.push_back(j);
    }
  }
  if (!ledger.unsettled.empty()) return;
  begin(ledger, Stage::sampling);
  cut_anew(ledger, problem, std::nullopt, final_spare);
}

void enter_setback(Ledger& ledger, unsigned failed_checks) {
  if (failed_checks == 0) return;
  if (ledger.setbacks.in_a_row++ == 0) ledger.setbacks.cost_before = ledger.cost_done;
  // A rare bin that is found late raises the price once. That of a stalled run keeps on rising.
  constexpr double forgiven_price = 3;
  if ((failed_checks & bit_of(Criterion::stall)) != 0) {
    ledger.least_price *= forgiven_price;
  }
  for (int check = 0; check < check_count; ++check) {
    ledger.setbacks.by_check[check] += static_cast<int>(failed_checks >> check & 1U);
  }
}

void drop_counts(Ledger& ledger, const Problem& problem, const Grid& grid) {
  ledger.counts = {};  // Freed before its successor is made.
  ledger.counts = Counts(ledger.size, grid.reach(), problem.habits().leeway, grid.blocks());
  ledger.residuals = ledger.stage == Stage::sampling
                         ? Residuals(ledger.counts, problem.habits().mirrored)
                         : Residuals();
  ledger.readings.clear();
  for (Window& window : ledger.windows) window.steps = 0;
}

}  // namespace

void enter_round(Ledger& ledger, const Problem& problem, std::vector<Walk> walks) {
  const Purpose purpose = walks.at(0).purpose;
  enter_setback(ledger, purpose.failed_checks);
  if (purpose.recut) ledger = recut(ledger, problem);
  if (ledger.stage == Stage::survey) ledger.layout = walks[0].layout;
  const Grid grid(problem.model, ledger.layout);
  if (ledger.stage == Stage::survey) {
    ledger.ends = problem.walkers->first_ends();
    ledger.size = problem.habits().mirrored ? problem.model.highest_bin() / 2 + 1 : grid.size();
  }
  if (purpose.replaces_counts) drop_counts(ledger, problem, grid);

  // Window by window, the rows that the tallies add to stay in the cache.
  std::ranges::stable_sort(walks, {}, [](const Walk& walk) { return walk.walkers.at(0).window; });
  std::vector<ReplicaTally> tallies;
  for (const Walk& walk : walks) {
    ledger.counts.add(walk.tally,
                      ledger.stage == Stage::sampling ? half_of(walk.replica) : Half::neither);
    ledger.cost_done += walk.cost;
    tallies.push_back({walk.replica, &walk.tally});
  }
  const Fit fit = ledger.stage == Stage::sampling ? Fit::final : Fit::rough;
  const Extent troughs = problem.coverage().troughs;
  const Estimate before = std::exchange(
      ledger.estimate, stitch(ledger.counts, ledger.estimate, fit, cells_within(grid, troughs)));
  if (fit == Fit::final) cap_scarce_cells(grid, ledger.counts, troughs, ledger.estimate);
  if (fit == Fit::rough && ledger.size >= most_flips_for_rough_fit * grid.even().reach()) {
    follow_slopes(ledger.counts, ledger.estimate);
  }
  const Energy old_lowest = ledger.ends.lowest.energy;
  for (const Walk& walk : walks) ledger.ends.include(walk.ends);
  // So no run can finish without linking the ends to the rest.
  ledger.estimate.include(grid.of(ledger.ends.lowest.energy));
  ledger.estimate.include(grid.of(ledger.ends.highest.energy));
  ++ledger.round;
  ++ledger.stage_round;

  if (ledger.stage == Stage::survey) {
    begin(ledger, Stage::tuning);
  } else {
    enter_walkers(ledger, walks);
    if (ledger.ends.lowest.energy < old_lowest) forget_ordered_states(ledger.windows.front());
    open_ends(ledger.windows, grid, ledger.estimate, ledger.size);
  }
  if (ledger.stage == Stage::tuning) return tune(ledger, problem, before);
  ledger.residuals.add(tallies, ledger.counts, ledger.estimate);
}

bool needs_recut(const Ledger& ledger, const Problem& problem) {
  const Grid grid(problem.model, ledger.layout);
  const Window& first = ledger.windows.front();
  return grid.lower_edge(first.gauge.first) - grid.lower_edge(first.core.first) > grid.flip() ||
         refinement_of(ledger, problem);
}

Ledger recut(const Ledger& ledger, const Problem& problem) {
  Ledger next = ledger;
  cut_anew(next, problem, refinement_of(ledger, problem), std::nullopt);
  if (next.origin != Origin::own) {
    for (Window& window : next.windows) window.steps = 0;
  }
  next.origin = Origin::own;
  next.counts = {};
  next.residuals = {};
  return next;
}

}  // namespace qdos::methods::how
