#include "methods/classic/classic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "methods/anchoring.hpp"
#include "methods/classic/chaining.hpp"
#include "methods/how/how.hpp"
#include "methods/limits.hpp"
#include "model/spin_state.hpp"
#include "model/terms.hpp"

namespace qdos::methods {

namespace {

using classic::Histogram;
using classic::Ledger;

/// The most attempts that one window may be expected to take.
constexpr double most_attempts = 2e9;

Settings over_full_range(Settings settings) {
  settings.energy_range = EnergyRange::full;
  return settings;
}

/// The recipe has to be told which bins are empty, and cannot tell when it would never finish. So
/// the tuned method runs first, until its weights are tuned. None of its counts enter the result.
class Classic final : public Method {
 public:
  Classic(const model::Spec& spec, const Settings& settings)
      : pilot_(spec, over_full_range(settings)), model_(spec), settings_(settings) {}

  [[nodiscard]] std::vector<task::Task> deal() const override {
    if (piloting()) return pilot_.deal();
    std::vector<task::Task> tasks;
    if (!histograms_.empty()) return tasks;
    for (const Histogram& histogram : blank_histograms()) {
      tasks.push_back({task::pack(histogram), histogram.cost});
    }
    return tasks;
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    if (state.at(0) != Histogram().mark) return pilot_.open(state);
    return classic::open_histogram(model_, task::unpack<Histogram>(state));
  }

  void collect(const std::vector<task::Bytes>& results) override {
    if (!piloting()) {
      for (const task::Bytes& bytes : results)
        histograms_.push_back(task::unpack<Histogram>(bytes));
      return;
    }
    pilot_.collect(results);
    std::optional<how::Survey> survey = pilot_.survey();
    if (!survey) return;
    classic::Sketch sketch =
        classic::within_range(std::move(survey->ln_omega), settings_.energy_range);
    // Even the first rough sketch shows a run that is hopeless by a wide margin.
    static_cast<void>(windows_within(sketch, most_attempts * (survey->settled ? 1 : 1e4)));
    if (!survey->settled) return;
    sketch_ = std::move(sketch);
    ends_ = std::move(survey->ends);
  }

  [[nodiscard]] task::Bytes save() const override {
    return task::pack(Ledger{piloting() ? pilot_.save() : task::Bytes(), classic::listed(sketch_),
                             ends_, histograms_});
  }
  void load(const task::Bytes& bytes) override {
    auto ledger = task::unpack<Ledger>(bytes);
    sketch_.clear();
    for (const auto& [bin, ln_omega] : ledger.bins) sketch_[bin] = ln_omega;
    if (piloting()) pilot_.load(ledger.pilot);
    ends_ = std::move(ledger.ends);
    histograms_ = std::move(ledger.histograms);
  }

  [[nodiscard]] task::Progress progress() const override {
    if (piloting()) return {"surveying the spectrum", 0, pilot_.survey_cost(), {}};
    task::Progress progress{"counting", 0, 0, {}};
    for (const Histogram& histogram : blank_histograms()) {
      (histograms_.empty() ? progress.cost_left : progress.cost_done) += histogram.cost;
    }
    return progress;
  }

  [[nodiscard]] Plan plan() const override {
    Plan plan = pilot_.plan();
    plan.windows = plan.bins / (model_.exact_levels() ? 3 : model_.spec().bins_per_flip) + 1;
    plan.tasks = plan.windows * classic::replicas;
    plan.cost.reset();
    return plan;
  }

  [[nodiscard]] std::optional<Result> result() const override {
    if (histograms_.empty()) return std::nullopt;
    Result result;
    result.table = classic::chain_ratios(model_, histograms_);
    anchor_table(result.table, model_.ground_known() ? settings_.anchor : levels::Anchor::total,
                 model_);
    const model::Energy lowest = model::SpinState(model_, ends_.lowest.spins).energy();
    if (model_.bins().of(lowest) < result.table.levels.front().bin) {
      result.failure = "there is a lower level than the classic variant has counted";
      result.table.finished = false;
      levels::withhold_errors(result.table);
    }
    if (!model_.exact_levels() && !model_.ground_known()) {
      result.warnings.emplace_back(
          "the classic variant does not resolve the lowest levels, so do not trust results at a T "
          "below the width of a bin; use method.variant: tuned");
    }
    const std::int64_t last = result.table.levels.back().bin;
    if (sketch_.rbegin()->first > last) {
      result.warnings.push_back(fmt::format(
          "the table ends at bin {}: unweighted windows cannot count the rare states above it",
          last));
    }
    return result;
  }

 private:
  [[nodiscard]] bool piloting() const { return sketch_.empty(); }

  /// The thermal range may lose the rare bins at its far end; any other window that needs more than
  /// `attempts` is an error.
  [[nodiscard]] std::vector<classic::Window> windows_within(classic::Sketch sketch,
                                                            double attempts) const {
    const auto by_ln_omega = [](const auto& entry) { return entry.second; };
    const int peak = std::ranges::max_element(sketch, {}, by_ln_omega)->first;
    for (;;) {
      std::vector<classic::Window> windows = classic::classic_windows(model_, sketch);
      const auto slow = std::ranges::find_if(windows, [&](const classic::Window& window) {
        return classic::ln_attempts(window, sketch) > std::log(attempts);
      });
      if (slow == windows.end()) return windows;
      if (settings_.energy_range == EnergyRange::full || slow->bins.back() <= peak) {
        throw std::invalid_argument(fmt::format(
            "method.variant: classic cannot finish this model: its window of bins {} to {} needs "
            "about 1e{:.0f} flips for {} counts in each bin; use method.variant: tuned",
            slow->walls.first, slow->walls.last,
            classic::ln_attempts(*slow, sketch) / std::numbers::ln10, classic::least_counts));
      }
      sketch.erase(sketch.find(slow->bins.back()), sketch.end());
    }
  }

  [[nodiscard]] std::vector<Histogram> blank_histograms() const {
    const Cells cells(model_);
    constexpr std::int64_t settling_sweeps = 200;
    const double attempt_cost =
        (10 + (model_.dense() ? 0.01 * model_.spins() : 0)) * how::nanosecond;
    std::vector<Histogram> histograms;
    for (const classic::Window& window : windows_within(sketch_, most_attempts)) {
      Histogram blank;
      blank.window = window;
      blank.with_moments = true;
      blank.first_cell = cells.first_of(window.walls.first);
      blank.sums.resize(cells.first_of(window.walls.last + 1) - blank.first_cell);
      const bool upper = blank.first_cell > cells.of(model_.mean_energy());
      blank.spins = (upper ? ends_.highest : ends_.lowest).spins;
      blank.attempts = -model_.spins() * settling_sweeps;
      blank.expected_attempts = std::exp(classic::ln_attempts(window, sketch_));
      blank.cost = (blank.expected_attempts - static_cast<double>(blank.attempts)) * attempt_cost;
      for (blank.replica = 0; blank.replica < classic::replicas; ++blank.replica) {
        blank.random = {settings_.seed, {0, histograms.size(), 1}};
        histograms.push_back(blank);
      }
    }
    return histograms;
  }

  how::How pilot_;
  model::Model model_;  // With 32-bit fields, which the pilot's may not have.
  Settings settings_;
  classic::Sketch sketch_;
  how::Ends ends_;
  std::vector<Histogram> histograms_;
};

}  // namespace

std::unique_ptr<Method> make_classic(const model::Spec& spec, const Settings& settings) {
  // Single flips in a narrow window are not known to reach all the states of these models.
  check_symmetric(spec, "the classic variant", "; use method.variant: tuned");
  if (spec.interaction != model::Interaction::edge_list && !model::is_ferromagnet(spec)) {
    throw std::invalid_argument(
        "model.strength: the classic variant does not take an antiferromagnetic lattice; use "
        "method.variant: tuned");
  }
  return std::make_unique<Classic>(spec, settings);
}

}  // namespace qdos::methods
