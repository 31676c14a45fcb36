// The histogram-by-overlapping-windows method, with weights and transition-matrix counts.
#pragma once

#include <memory>
#include <optional>

#include "methods/how/dealing.hpp"
#include "methods/how/effort.hpp"
#include "qdos/methods/method.hpp"

namespace qdos::methods::how {

constexpr int max_sampled_spins = 100'000;

class How final : public Method {
 public:
  How(const model::Spec& spec, const Settings& settings);

  [[nodiscard]] std::vector<task::Task> deal() const override;
  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override;
  void collect(const std::vector<task::Bytes>& results) override;
  [[nodiscard]] task::Bytes save() const override { return task::pack(ledger_); }
  void load(const task::Bytes& ledger) override;
  [[nodiscard]] task::Progress progress() const override;
  [[nodiscard]] Plan plan() const override;
  [[nodiscard]] std::optional<Result> result() const override;

  [[nodiscard]] const model::Model& model() const { return model_; }
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  /// The steps that each window needs in all to meet the target. Needs ledger().has_errors().
  [[nodiscard]] const std::vector<double>& wanted_steps() const { return outlook_.value().wanted; }

 private:
  /// What follows from the ledger and the settings once there are errors.
  struct Outlook {
    std::optional<levels::LevelTable> table;  // None while the anchor is not linked.
    std::vector<int> unresolved;
    std::vector<Need> needs;
    std::vector<double> wanted;  // Steps by window, in all.
    double error = 0;
    double cost_kept = 0;
    double cost_wanted = 0;
    bool finished = false;
  };

  void review();
  [[nodiscard]] Order next_order() const;

  model::Model model_;
  Settings settings_;
  Ledger ledger_;
  std::vector<Step> steps_;  // By window.
  std::optional<Outlook> outlook_;
};

}  // namespace qdos::methods::how
