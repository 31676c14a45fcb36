// The histogram-by-overlapping-windows method, with weights and transition-matrix counts.
// docs/architecture.md has a map of its three parts: walkers/, estimator/ and schedule/.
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
