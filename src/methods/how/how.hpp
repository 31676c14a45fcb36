// The histogram-by-overlapping-windows method, with weights and transition-matrix counts.
// docs/architecture.md has a map of its three parts: walkers/, estimator/ and schedule/.
// They use these words:
//   design     The windows of a round, with their lifts and cells.
//   leg        The windows on one side of the peak of ln Ω.
//   pass       A task that takes a population along a leg. A stay is its time in one window.
//   step       Some moves. A snapshot is the measurement that follows them.
//   pace       How a walker divides its time among its moves.
//   portion    The sites that one snapshot counts.
//   tally      What one pass recorded. The counts are all tallies pooled.
//   residuals  How each replica's counts depart from those.
//   gauge      The counts around the middle of one window, summed up.
//   goal       A logarithm that the target binds.
//   quota      The work that each window gets in a round.
#pragma once

#include <map>

#include <memory>
#include <optional>

#include "methods/how/schedule/outlook.hpp"
#include "methods/method.hpp"

namespace qdos::methods::how {

constexpr int max_sampled_spins = 100'000;

/// A rough picture of the spectrum, for a method that needs one before it can start.
struct Survey {
  std::map<int, double> ln_omega;  ///< By bin.
  Ends ends;
  bool settled = false;  ///< More rounds would only make it more precise.
};

class How final : public Method {
 public:
  How(const model::Spec& spec, const Settings& settings, Means means = {},
      Observables observables = {});

  [[nodiscard]] std::vector<task::Task> deal() const override;
  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override;
  void condense(std::vector<task::Bytes>& results) const override;
  void collect(const std::vector<task::Bytes>& results) override;
  [[nodiscard]] task::Bytes save() const override { return task::pack(ledger_); }
  void load(const task::Bytes& ledger) override;
  [[nodiscard]] task::Progress progress() const override;
  [[nodiscard]] Plan plan() const override;
  [[nodiscard]] std::optional<Result> result() const override;

  /// None before the first table.
  [[nodiscard]] std::optional<Survey> survey() const;
  /// That of the rounds until it is settled.
  [[nodiscard]] double survey_cost() const { return problem_.traits().forecast.least_cost; }

  // For tests and benchmarks.
  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  /// None until the ledger has counts.
  [[nodiscard]] const std::optional<Outlook>& outlook() const { return outlook_; }

 private:
  [[nodiscard]] std::vector<WindowReport> report_windows(const Grid& grid) const;

  Problem problem_;
  Ledger ledger_;
  std::optional<Outlook> outlook_;
};

}  // namespace qdos::methods::how
