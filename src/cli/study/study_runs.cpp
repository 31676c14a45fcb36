#include "cli/study/study_runs.hpp"

#include <stdexcept>
#include <utility>

#include "cli/source.hpp"
#include "methods/offers.hpp"

namespace qdos::cli {
namespace {

/// A run's method. One that has none, since its sample was refused, has nothing to do.
class StudyRun final : public task::Job {
 public:
  StudyRun(io::RunInput input, int sample, bool automatic) : settings_(input.method) {
    try {
      input = io::sample_input(std::move(input), sample);
      try {
        method_ = method_for(input);
      } catch (const std::invalid_argument&) {
        if (!automatic) throw;
        settings_ = input.method = methods::cheapest_method(input.model, input.method);
        method_ = method_for(input);
      }
    } catch (const std::invalid_argument& error) {
      refusal_ = error.what();
    }
  }

  [[nodiscard]] std::vector<task::Task> deal() const override {
    return method_ ? method_->deal() : std::vector<task::Task>();
  }
  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    return method_->open(state);
  }
  void condense(std::vector<task::Bytes>& results) const override { method_->condense(results); }
  void collect(const std::vector<task::Bytes>& results) override { method_->collect(results); }
  [[nodiscard]] task::Bytes save() const override { return method_->save(); }
  void load(const task::Bytes& ledger) override { method_->load(ledger); }
  [[nodiscard]] task::Progress progress() const override { return method_->progress(); }

  [[nodiscard]] Conclusion conclusion() const {
    methods::Result result =
        method_ ? method_->result().value() : methods::Result{.table = {}, .failure = refusal_};
    return {{result.failure.value_or(""), settings_.name, settings_.target_error,
             settings_.patience, method_ ? method_->progress().cost_done : 0},
            std::move(result.warnings),
            task::pack(io::Outcome{std::move(result.table), std::move(result.windows),
                                   std::move(result.evidence)})};
  }

 private:
  methods::Settings settings_;
  std::unique_ptr<methods::Method> method_;
  std::string refusal_;
};

}  // namespace

std::shared_ptr<task::Job> StudyRuns::job(parallel::RunNumber run) const {
  const auto [index, sample] = agenda_.runs.at(run);
  std::optional<io::RunInput>& input = inputs_[index];
  if (!input) input = io::parse_resolved(agenda_.inputs[index]);
  return std::make_shared<StudyRun>(*input, sample, agenda_.automatic);
}

task::Bytes StudyRuns::conclude(parallel::RunNumber /*run*/, const task::Job& job) const {
  return task::pack(dynamic_cast<const StudyRun&>(job).conclusion());
}

}  // namespace qdos::cli
