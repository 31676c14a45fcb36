#include "methods/how/how.hpp"

#include <fmt/format.h>

#include <utility>

#include "methods/ground_state.hpp"
#include "methods/how/schedule/dealing.hpp"
#include "methods/how/schedule/evidence.hpp"
#include "methods/how/schedule/plan.hpp"
#include "methods/how/schedule/rounds.hpp"
#include "methods/how/schedule/windows.hpp"
#include "methods/how/walkers/pooling.hpp"
#include "methods/limits.hpp"
#include "methods/table_building.hpp"
#include "model/species.hpp"

namespace qdos::methods::how {

namespace {

const model::Spec& within_limits(const model::Spec& spec) {
  // The sums of M⁴ leave no room for more.
  const int most = spec.states > 3 ? 2 * max_sampled_spins / (spec.states - 1) : max_sampled_spins;
  check_spins(
      spec, spec.states > 3 ? fmt::format("with {} states a site, how", spec.states) : "how", most);
  return spec;
}

bool is_pilot(const task::Bytes& state) {
  return static_cast<TaskKind>(state.at(0)) == TaskKind::pilot;
}

/// Frees each result as it goes.
template <class Result>
std::vector<Result> unpack_all(std::vector<task::Bytes> results) {
  std::vector<Result> all;
  all.reserve(results.size());
  for (task::Bytes& bytes : results) all.push_back(task::unpack<Result>(std::exchange(bytes, {})));
  return all;
}

}  // namespace

How::How(const model::Spec& spec, const Settings& settings, Means means, Observables observables)
    : problem_(within_limits(spec), settings, means, std::move(observables)) {}

std::vector<task::Task> How::deal() const {
  if (outlook_ && outlook_->ends_run()) return {};
  if (ledger_.sketch.empty()) return deal_pilots(ledger_, problem_);
  return deal_passes(ledger_, problem_,
                     ledger_.design.windows.empty() ? opening_quota(ledger_, ledger_.approach)
                                                    : outlook_.value().next);
}

std::unique_ptr<task::Worker> How::open(const task::Bytes& state) const {
  const WalkerKind& kind = *problem_.walkers;
  return is_pilot(state)
             ? open_pilot(problem_.model, kind, task::unpack<Pilot>(state))
             : open_pass(problem_.model, kind, problem_.probe, task::unpack<Pass>(state));
}

void How::condense(std::vector<task::Bytes>& results) const { pool_passes(results); }

void How::collect(const std::vector<task::Bytes>& results) {
  if (is_pilot(results.at(0))) return enter_pilots(ledger_, problem_, unpack_all<Pilot>(results));
  outlook_.reset();
  std::vector<task::Bytes> pooled = results;
  pool_passes(pooled);
  enter_passes(ledger_, problem_, unpack_all<Pass>(std::move(pooled)));
  outlook_ = review(ledger_, problem_);
}

void How::load(const task::Bytes& ledger) {
  ledger_ = task::unpack<Ledger>(ledger);
  outlook_ = review(ledger_, problem_);
}

task::Progress How::progress() const {
  task::Progress progress{"surveying the spectrum",
                          ledger_.cost_done,
                          problem_.traits().forecast.cost(problem_.settings.target_error),
                          {},
                          report(ledger_)};
  if (!ledger_.sketch.empty()) progress.stage = "tuning weights";
  if (!ledger_.tuning()) progress.stage = outlook_->backed ? "sampling" : "equilibrating";
  if (!ledger_.design.windows.empty()) progress.cost_left = outlook_->cost_left;
  if (outlook_ && outlook_->ends_run()) progress.cost_left = 0;
  if (outlook_ && (outlook_->backed || !ledger_.tuning())) progress.error = outlook_->error;

  const Ends::End& lowest = ends_so_far(ledger_, problem_).lowest;
  progress.lowest = {problem_.stated(lowest.energy), text_of(problem_.model.spec(), lowest.spins)};
  return progress;
}

std::optional<Survey> How::survey() const {
  if (!outlook_) return std::nullopt;
  Survey survey{{}, ledger_.ends, outlook_->gives_up || ledger_.evidence.failed_checks() == 0};
  for (const levels::Level& level : outlook_->table.levels) {
    survey.ln_omega[static_cast<int>(level.bin)] = level.ln_omega;
  }
  return survey;
}

Plan How::plan() const { return plan_for(problem_); }

std::vector<WindowReport> How::report_windows(const Grid& grid) const {
  double variance = 0;
  for (const Need& need : outlook_->needs) variance += need.through;
  std::vector<WindowReport> reports;
  for (std::size_t j = 0; j < outlook_->needs.size(); ++j) {
    const Span cells = ledger_.counts.exposures()[j].cells;
    const Activity& activity = ledger_.experience[j].activity;
    const Leg leg = ledger_.experience[j].beta >= 0 ? cold_leg : hot_leg;
    reports.push_back({grid.bin_of(cells.first), grid.bin_of(cells.last), activity.attempts,
                       activity.acceptance(),
                       variance > 0 ? outlook_->needs[j].through / variance : 0,
                       ledger_.evidence.sides[j],
                       independent_samples(ledger_, windows_of(ledger_.design.windows, leg),
                                           static_cast<int>(j))});
  }
  return reports;
}

std::optional<Result> How::result() const {
  if (!outlook_) return std::nullopt;
  const Grid grid(problem_.model, ledger_.design.layout);
  Result result{outlook_->table, report_windows(grid)};
  result.evidence = report(ledger_);
  if (outlook_->gives_up) result.failure = describe_failure(ledger_, problem_);
  if (const model::Species* species = problem_.model.species()) {
    scale_means(result.table, levels::Reading::of(1 / species->magnetization_scale()));
    if (!species->sites().has_magnetization()) drop_means(result.table);
  }
  result.table.observables = observables_in(ledger_, problem_);
  if (const Ends::End& lowest = ledger_.ends.lowest; !lowest.spins.empty()) {
    set_ground(result.table, problem_.model, lowest.spins,
               ledger_.proven || lowest.energy == problem_.model.least_energy());
  }
  if (!outlook_->backed) levels::withhold_errors(result.table);
  if (const auto warning = rounding_warning(problem_.model)) result.warnings.push_back(*warning);
  return result;
}

}  // namespace qdos::methods::how
