// Format 1 started all replicas from one side and kept no evidence. Its counts still give their
// table, and weights for the walks that follow, but they are never added to.
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "methods/classic/histogram.hpp"
#include "methods/format1/how_structs.hpp"
#include "methods/format1/upgrade.hpp"
#include "methods/how/schedule/outlook.hpp"
#include "methods/how/schedule/weighting.hpp"
#include "model/state_energy.hpp"

namespace qdos::methods::format1 {
namespace {

using model::Energy;

constexpr int mirror_abs_m = how::observable::abs_m + how::observable::mirror;

/// How format 1 turned the couplings into integers. Only a binned edge list's have changed.
struct Rounding {
  double unit = 1;
  bool changed = false;
  bool same_cells = true;
};

Rounding rounding_of(const model::Model& model) {
  const model::Spec& spec = model.spec();
  if (spec.interaction != model::Interaction::edge_list || model.exact_levels()) {
    return {model.unit()};
  }
  const auto strongest = [&spec](const auto& size_of) {
    std::vector<double> sums(spec.spins());
    for (const model::Bond& bond : spec.bonds) {
      for (const int site : {bond.i, bond.j}) sums[site] += size_of(bond);
    }
    return std::ranges::max(sums);
  };
  const double unit =
      0.999 * (0x1p30 / strongest([](const model::Bond& bond) { return std::abs(bond.coupling); }));
  const auto rounded = [unit](const model::Bond& bond) {
    const long double size = std::abs(bond.coupling);
    return size == 0 ? 0.0 : std::max(1.0, static_cast<double>(std::round(size * unit)));
  };
  std::array<Energy, 2> ends{};
  for (const model::Bond& bond : spec.bonds) {
    ends[bond.coupling > 0 ? 1 : 0] += 2 * static_cast<Energy>(rounded(bond));
  }
  const model::EnergyBins bins(2 * static_cast<Energy>(strongest(rounded)), spec.bins_per_flip);
  return {unit, true,
          bins.of(-ends[0]) == model.lowest_bin() && bins.of(ends[1]) == model.highest_bin()};
}

how::Counts upgraded_counts(const HowLedger& old, const how::Grid& grid, double unit_ratio) {
  const std::size_t jumps = 2 * static_cast<std::size_t>(old.reach) + 1;
  if (old.reach != grid.reach() ||
      old.counts.size() != old.counted_cells * (columns_before_jumps + jumps)) {
    throw std::runtime_error("its counts do not fit the model");
  }
  how::Counts counts(old.counted_cells, old.reach);
  auto value = old.counts.begin();
  for (int cell = 0; cell < counts.size(); ++cell) {
    const double visits = counts.sum(cell, how::column::visits) = *value++;
    // A coarser unit has rounded the cell's edge up.
    const model::EnergyBins& scale = grid.even().scale();
    const Energy edge = grid.lower_edge(cell);
    const double lift =
        unit_ratio == 1 ? 0 : static_cast<double>(edge) - scale.of(edge) * scale.width();
    counts.sum(cell, how::column::observables + how::observable::height) =
        *value++ * unit_ratio - visits * lift;
    counts.sum(cell, how::column::observables + how::observable::abs_m) = *value++;
    counts.sum(cell, how::column::observables + mirror_abs_m) = *value++;
    for (int jump = 0; jump <= 2 * old.reach; ++jump) {
      counts.sum(cell, how::column::jumps + jump) = *value++;
    }
  }
  return counts;
}

how::Ends::End end_of(const model::Model& model, const Spins& spins) {
  if (model.dense()) return {model::SpinState(model, spins).energy(), spins};
  return {model::energy_of(model, spins), spins};
}

/// Without their walkers, which all came from one side.
void add_windows(how::Ledger& ledger, const HowLedger& old, const how::Problem& problem,
                 const how::Grid& grid) {
  const how::Hull hull(grid, ledger.estimate);
  const how::Weighting weighting(problem, grid, ledger.estimate);
  const double spins = problem.model.spins();
  for (const Window& from : old.windows) {
    how::Window& window = ledger.windows.emplace_back(
        how::Window{{from.core[0], from.core[1]}, {from.walls[0], from.walls[1]}});
    window.gauge_from(grid, hull);
    window.acceptance = weighting.acceptance(window, ledger.counts, problem.model.spins());
    window.steps = from.steps;
    if (problem.model.spec().interaction == model::Interaction::edge_list) {
      // A step is now a sweep, and was this many attempts.
      window.steps *= std::ceil(1.5 * (150 + 0.4 * spins) / (6 + 25 * window.acceptance)) / spins;
    }
  }
}

how::Ledger upgraded(HowLedger old, const how::Problem& problem, const Rounding& rounding) {
  // The survey and the tuning are a small part of a run.
  if (old.stage != sampling_stage || !rounding.same_cells) return {};
  const model::Model& model = problem.model;
  const how::Grid grid(model);
  how::Ledger ledger;
  ledger.stage = how::Stage::sampling;
  ledger.round = old.round;
  ledger.stage_round = old.stage_round;
  ledger.cost_done = old.cost_done;
  ledger.ends = {end_of(model, old.ends[0]), end_of(model, old.ends[1])};
  ledger.size = old.size;
  ledger.counts = upgraded_counts(old, grid, model.unit() / rounding.unit);
  ledger.estimate.ln_omega = std::move(old.ln_omega);
  for (const std::uint8_t known : old.knowledge) {
    constexpr std::array meanings{how::Knowledge::unseen, how::Knowledge::guessed,
                                  how::Knowledge::measured};
    ledger.estimate.knowledge.push_back(meanings.at(known));
  }
  add_windows(ledger, old, problem, grid);
  if (old.stage_round == 0) return ledger;

  ledger.origin = how::Origin::stopped_in_format1;
  how::Residuals& residuals = ledger.residuals = how::Residuals(ledger.counts, true);
  residuals.visitors = std::move(old.visitors);
  for (int r = 0; r < how::replicas; ++r) {
    const auto& [ln_omega, abs_m, mirrored] = old.excess.at(r);
    for (int cell = 0; cell < ledger.size; ++cell) {
      residuals.imbalance[cell][r] = ln_omega.at(cell);
      residuals.excess[how::observable::abs_m][cell][r] = static_cast<float>(abs_m.at(cell));
      residuals.excess[mirror_abs_m][cell][r] = static_cast<float>(mirrored.at(cell));
    }
  }
  // That was format 1's rule for a finished run.
  if (old.unresolved_rounds == 0 && review(ledger, problem).standing.target_met) {
    ledger.origin = how::Origin::finished_in_format1;
  }
  return ledger;
}

classic::Histogram upgraded(Histogram old) {
  classic::Histogram histogram;
  histogram.window = {{old.walls[0], old.walls[1]}, std::move(old.bins)};
  histogram.replica = old.replica;
  histogram.cost = old.cost;
  histogram.expected_attempts = old.expected_attempts;
  histogram.random = task::unpack<task::Random>(task::pack(old.random));
  histogram.first_cell = old.first_cell;
  histogram.spins = std::move(old.spins);
  histogram.unplaced = old.unplaced;
  histogram.attempts = old.attempts;
  for (const auto& [count, energy, abs_m] : old.sums)
    histogram.sums.push_back({count, energy, abs_m});
  return histogram;
}

Saved upgrade_classic(const how::Problem& problem, const Rounding& rounding, Saved saved) {
  auto old = task::unpack<ClassicLedger>(saved.ledger);
  const how::Ledger pilot = upgraded(task::unpack<HowLedger>(old.pilot), problem, rounding);
  classic::Ledger ledger{task::pack(pilot), {}};
  const bool counting = pilot.stage == how::Stage::sampling;
  for (Histogram& histogram : old.histograms) {
    if (counting) ledger.histograms.push_back(upgraded(std::move(histogram)));
  }
  saved.ledger = task::pack(ledger);
  // Under other roundings, a walker on the edge of its window could lie outside it.
  if (!counting || rounding.changed) saved.round.clear();
  for (SavedTask& task : saved.round) {
    task.state = task::pack(upgraded(task::unpack<Histogram>(task.state)));
  }
  return saved;
}

}  // namespace

Saved upgrade_how(const model::Spec& spec, const Settings& settings, Saved saved) {
  const how::Problem problem(spec, settings, {});
  const Rounding rounding = rounding_of(problem.model);
  if (settings.variant == Variant::classic) {
    return upgrade_classic(problem, rounding, std::move(saved));
  }
  const how::Ledger ledger = upgraded(task::unpack<HowLedger>(saved.ledger), problem, rounding);
  Saved result{task::pack(ledger)};
  if (ledger.origin != how::Origin::finished_in_format1) {
    result.note =
        "the checkpoint has format 1, which kept no evidence of equilibrium, so its counts can "
        "serve only as weights for new ones";
  }
  return result;
}

}  // namespace qdos::methods::format1
