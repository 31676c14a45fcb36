// The runs of a study, as the driver sees them on every rank.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/study/agenda.hpp"
#include "parallel/driver.hpp"

namespace qdos::cli {

/// What the root gets of a run that has ended.
struct Conclusion {
  io::Ending ending{};
  std::vector<std::string> warnings{};
  task::Bytes outcome{};

  static void fields(auto& archive, auto& self) {
    archive(self.ending, self.warnings, self.outcome);
  }
};

class StudyRuns final : public parallel::Runs {
 public:
  explicit StudyRuns(Agenda agenda) : agenda_(std::move(agenda)), inputs_(agenda_.inputs.size()) {}

  [[nodiscard]] std::shared_ptr<task::Job> job(parallel::RunNumber run) const override;
  [[nodiscard]] task::Bytes conclude(parallel::RunNumber run, const task::Job& job) const override;
  [[nodiscard]] bool single() const override { return false; }

 private:
  Agenda agenda_;
  mutable std::vector<std::optional<io::RunInput>> inputs_;  // By case, each read on first use.
};

}  // namespace qdos::cli
