#include "methods/how/how.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "methods/anchoring.hpp"
#include "methods/limits.hpp"
#include "model/lane_kernels.hpp"

namespace qdos::methods::how {

namespace {

constexpr int tuning_replicas = 4;
/// Each such round triples the effort around the bins in question.
constexpr int most_unresolved_rounds = 12;

const model::Spec& within_limits(const model::Spec& spec) {
  check_spins(spec, "how", max_sampled_spins);
  return spec;
}

}  // namespace

How::How(const model::Spec& spec, const Settings& settings)
    : model_(within_limits(spec)), settings_(settings) {
  if (!model_.ground_known()) settings_.anchor = levels::Anchor::total;
}

void How::review() {
  outlook_.reset();
  steps_ = window_steps(model_, ledger_);
  if (!ledger_.has_errors()) return;
  Binned binned = gather_bins(model_, settings_.energy_range, ledger_.counts, ledger_.estimate,
                              ledger_.scatter);
  Outlook& outlook = outlook_.emplace(Outlook{});
  outlook.needs = assess(Cells(model_), ledger_.windows, binned);
  outlook.unresolved = binned.unresolved;
  double factor = 1;
  if (!model_.ground_known() || binned.table.levels.front().bin == 0) {
    anchor_table(binned.table, settings_.anchor);
    for (const levels::Level& level : binned.table.levels) {
      outlook.error = std::max(outlook.error, level.ln_omega_error);
    }
    const bool met = outlook.error < settings_.target_error;
    // Aiming a little below the target spares most runs one more round.
    if (!met) factor = 0.92 * std::pow(settings_.target_error / outlook.error, 2);
    binned.table.finished = outlook.finished = met && outlook.unresolved.empty();
    outlook.table = std::move(binned.table);
  }

  std::vector<double> costs;
  costs.reserve(steps_.size());
  for (const Step& step : steps_) costs.push_back(step.cost);
  outlook.wanted = steps_wanted(outlook.needs, costs, factor);
  for (std::size_t j = 0; j < costs.size(); ++j) {
    outlook.cost_kept += costs[j] * ledger_.windows[j].steps;
    outlook.cost_wanted += costs[j] * outlook.wanted[j];
  }
}

Order How::next_order() const {
  if (outlook_) return order_toward(model_, ledger_, steps_, outlook_->wanted);
  const bool tuning = ledger_.stage == Stage::tuning;
  // The survey's counts stay in use while single walkers tune, so settled windows need no more.
  const bool replaces_data = ledger_.stage_round == 0 && (!tuning || uses_lanes(model_));
  Order order{tuning ? tuning_replicas : replicas, replaces_data, steps_, {}};
  for (int j = 0; j < std::ssize(ledger_.windows); ++j) {
    const bool rests = tuning && !std::ranges::binary_search(ledger_.unsettled, j);
    const int length = rests ? 0 : ledger_.stage_round < 2 ? 1 : 3;
    order.steps.push_back(length * order.replica_count * least_steps(model_, ledger_.windows[j]));
  }
  return order;
}

std::vector<task::Task> How::deal() const {
  if (ledger_.stage == Stage::survey) return deal_survey(model_, settings_.seed);
  if (outlook_ && outlook_->finished) return {};
  if (outlook_ && ledger_.unresolved_rounds >= most_unresolved_rounds) {
    throw std::runtime_error(fmt::format(
        "the windows do not connect: bin {} holds states, but after {} rounds of growing effort "
        "too few walkers have passed between it and the rest; try a smaller model.bins_per_flip "
        "or method.energy_range: thermal",
        outlook_->unresolved.at(0), ledger_.unresolved_rounds));
  }
  return deal_walks(model_, settings_.seed, ledger_, next_order());
}

std::unique_ptr<task::Worker> How::open(const task::Bytes& state) const {
  const auto walk = task::unpack<Walk>(state);
  if (walk.kind == WalkKind::survey) return open_survey(model_, walk);
  return walk.kind == WalkKind::lanes ? open_lanes(model_, walk) : open_single(model_, walk);
}

void How::collect(const std::vector<task::Bytes>& results) {
  std::vector<Walk> walks;
  walks.reserve(results.size());
  for (const task::Bytes& result : results) walks.push_back(task::unpack<Walk>(result));
  outlook_.reset();
  enter_round(ledger_, model_, settings_.energy_range, std::move(walks));
  review();
  const bool unresolved = outlook_ && !outlook_->unresolved.empty();
  ledger_.unresolved_rounds = unresolved ? ledger_.unresolved_rounds + 1 : 0;
}

void How::load(const task::Bytes& ledger) {
  ledger_ = task::unpack<Ledger>(ledger);
  review();
}

task::Progress How::progress() const {
  const std::array stages{"surveying the spectrum", "tuning weights", "sampling"};
  task::Progress progress{stages.at(static_cast<int>(ledger_.stage)), ledger_.cost_done, 0, {}};
  if (outlook_ && outlook_->table) progress.error = outlook_->error;
  if (!outlook_) {
    // Until there are errors to go by, all that is known is the size of the first full round.
    progress.cost_left =
        ledger_.stage == Stage::survey ? deal_survey(model_, 0).at(0).cost * 100 : 0;
    for (std::size_t j = 0; j < steps_.size(); ++j) {
      progress.cost_left += 2 * replicas * least_steps(model_, ledger_.windows[j]) * steps_[j].cost;
    }
  } else if (!outlook_->finished) {
    progress.cost_left = outlook_->cost_wanted - outlook_->cost_kept;
  }
  return progress;
}

Plan How::plan() const {
  const Cells cells(model_);
  // The spectrum of a long-range lattice ends a little past its mean energy.
  const int top = model_.dense() ? cells.of(model_.mean_energy()) * 21 / 20 + 2 * cells.reach()
                                 : cells.size() - 1;
  const std::size_t sampled = (mirrored(model_) ? top / 2 : top) + 1;
  Plan plan;
  plan.bins = std::min(top, cells.size() - 1) / cells.per_bin() + 1;
  if (uses_lanes(model_)) {
    plan.windows = sampled / 14 + 1;
    plan.tasks = replicas * (plan.windows * 17 / 10 / model::lane_count + 1);
  } else {
    const double flips = static_cast<double>(sampled) / cells.reach();
    for (double done = 0; done < flips; ++plan.windows) {
      done += 0.75 * window_flips(model_, static_cast<int>(std::min(done, flips - done)));
    }
    plan.tasks = replicas * plan.windows;
  }
  const std::size_t row_bytes = row_size(cells.reach()) * sizeof(double);
  plan.root_bytes = sampled * (4 * row_bytes + replicas * (64 + row_bytes / 3));
  plan.worker_bytes = cells.size() * row_bytes + std::size_t{128} * model_.spins();
  if (!model_.ground_known()) {
    plan.notes.emplace_back(
        "The ground state of these couplings is not known, so ln Ω is anchored on ΣΩ = 2^N and "
        "there is no closure to check.");
  }
  return plan;
}

std::optional<Result> How::result() const {
  if (!outlook_ || !outlook_->table) return std::nullopt;
  Result result;
  result.table = *outlook_->table;
  const Cells cells(model_);
  double variance = 0;
  for (const Need& need : outlook_->needs) variance += need.through;
  for (std::size_t j = 0; j < ledger_.windows.size(); ++j) {
    const Window& window = ledger_.windows[j];
    result.windows.push_back(
        {std::max(cells.bin_of(window.walls.first),
                  cells.bin_of(ledger_.windows.front().core.first)),
         std::min(cells.bin_of(window.walls.last), cells.bin_of(ledger_.windows.back().core.last)),
         window.steps * static_cast<double>(steps_[j].attempts),
         acceptance(model_, window, ledger_.counts, ledger_.estimate),
         variance > 0 ? outlook_->needs[j].through / variance : 0});
  }
  if (!outlook_->unresolved.empty()) {
    result.warnings.push_back(fmt::format(
        "{} bins, from bin {} on, are missing or have errors that cannot be trusted yet",
        outlook_->unresolved.size(), outlook_->unresolved.front()));
  }
  return result;
}

}  // namespace qdos::methods::how
