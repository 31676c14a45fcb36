#include "methods/classic/classic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "methods/anchoring.hpp"
#include "methods/classic/chaining.hpp"
#include "methods/how/how.hpp"

namespace qdos::methods {

namespace {

using classic::Histogram;

/// The most attempts that one window may be expected to take.
constexpr double most_attempts = 2e9;

struct Ledger {
  task::Bytes pilot;
  std::vector<Histogram> histograms;

  static void fields(auto& archive, auto& self) { archive(self.pilot, self.histograms); }
};

/// The recipe has to be told which bins are empty, and cannot tell when it would never finish. So
/// the tuned method's survey and tuning run first. None of their counts enter the result.
class Classic final : public Method {
 public:
  Classic(const model::Spec& spec, const Settings& settings)
      : pilot_(spec, settings), settings_(settings) {}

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
    return classic::open_histogram(model(), task::unpack<Histogram>(state));
  }

  void collect(const std::vector<task::Bytes>& results) override {
    if (!piloting()) {
      for (const task::Bytes& bytes : results)
        histograms_.push_back(task::unpack<Histogram>(bytes));
      return;
    }
    pilot_.collect(results);
    // Even the first rough sketch shows a run that is hopeless by a wide margin.
    static_cast<void>(windows_within(sketch(), most_attempts * (piloting() ? 1e4 : 1)));
  }

  [[nodiscard]] task::Bytes save() const override {
    return task::pack(Ledger{pilot_.save(), histograms_});
  }
  void load(const task::Bytes& bytes) override {
    auto ledger = task::unpack<Ledger>(bytes);
    pilot_.load(ledger.pilot);
    histograms_ = std::move(ledger.histograms);
  }

  [[nodiscard]] task::Progress progress() const override {
    task::Progress progress = pilot_.progress();
    if (piloting()) return progress;
    progress.stage = "counting";
    progress.cost_left = 0;
    for (const Histogram& histogram : blank_histograms()) {
      (histograms_.empty() ? progress.cost_left : progress.cost_done) += histogram.cost;
    }
    return progress;
  }

  [[nodiscard]] Plan plan() const override {
    Plan plan = pilot_.plan();
    plan.windows = plan.bins / (model().exact_levels() ? 3 : model().spec().bins_per_flip) + 1;
    plan.tasks = plan.windows * classic::replicas;
    return plan;
  }

  [[nodiscard]] std::optional<Result> result() const override {
    if (histograms_.empty()) return std::nullopt;
    Result result;
    result.table = classic::chain_ratios(model(), histograms_);
    anchor_table(result.table, model().ground_known() ? settings_.anchor : levels::Anchor::total);
    const std::int64_t last = result.table.levels.back().bin;
    if (sketch().rbegin()->first > last) {
      result.warnings.push_back(fmt::format(
          "the table ends at bin {}: unweighted windows cannot count the rare states above it",
          last));
    }
    return result;
  }

 private:
  [[nodiscard]] const model::Model& model() const { return pilot_.model(); }
  [[nodiscard]] bool piloting() const { return pilot_.ledger().stage != how::Stage::sampling; }

  [[nodiscard]] classic::Sketch sketch() const {
    return how::bins_in_range(model(), settings_.energy_range, pilot_.ledger().estimate,
                              pilot_.ledger().size);
  }

  /// The thermal range may lose the rare bins at its far end; any other window that needs more than
  /// `attempts` is an error.
  [[nodiscard]] std::vector<classic::Window> windows_within(classic::Sketch sketch,
                                                            double attempts) const {
    const auto by_ln_omega = [](const auto& entry) { return entry.second; };
    const int peak = std::ranges::max_element(sketch, {}, by_ln_omega)->first;
    for (;;) {
      std::vector<classic::Window> windows = classic::classic_windows(model(), sketch);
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
    const Cells cells(model());
    const classic::Sketch bins = sketch();
    const how::Step step = how::single_step(model(), 0.1);
    std::vector<Histogram> histograms;
    for (const classic::Window& window : windows_within(bins, most_attempts)) {
      Histogram blank;
      blank.window = window;
      blank.walker.first_cell = cells.first_of(window.walls.first);
      blank.sums.resize(cells.first_of(window.walls.last + 1) - blank.walker.first_cell);
      blank.walker.ln_weights.resize(blank.sums.size());
      blank.walker.spins = pilot_.ledger().end_for(model(), blank.walker.first_cell);
      blank.walker.unplaced = true;
      blank.attempts =
          -model().spins() * static_cast<std::int64_t>(how::settling_sweeps(model()) + 20);
      blank.expected_attempts = std::exp(classic::ln_attempts(window, bins));
      blank.cost = (blank.expected_attempts - static_cast<double>(blank.attempts)) * step.cost /
                   static_cast<double>(step.attempts);
      for (blank.replica = 0; blank.replica < classic::replicas; ++blank.replica) {
        blank.random = {settings_.seed, {0, histograms.size(), 1}};
        histograms.push_back(blank);
      }
    }
    return histograms;
  }

  how::How pilot_;
  Settings settings_;
  std::vector<Histogram> histograms_;
};

}  // namespace

std::unique_ptr<Method> make_classic(const model::Spec& spec, const Settings& settings) {
  return std::make_unique<Classic>(spec, settings);
}

}  // namespace qdos::methods
