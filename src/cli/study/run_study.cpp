#include "cli/study/run_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "cli/curves.hpp"
#include "cli/messages.hpp"
#include "cli/study/stored.hpp"
#include "cli/study/study_runs.hpp"
#include "io/curves_csv.hpp"
#include "io/methods_text.hpp"

namespace qdos::cli {
namespace {

using parallel::RunNumber;

/// A file of tables is written anew at each checkpoint, until it is this large.
constexpr std::size_t full_bundle = std::size_t{32} << 20;
constexpr std::size_t most_warnings = 5;

class StudySupervisor final : public JobSupervisor {
 public:
  StudySupervisor(const parallel::World& world, const Deadline& deadline, const RunOptions& options,
                  const io::RunFolder& folder, Undertaking work, double core_seconds)
      : JobSupervisor(world, deadline, options, folder, core_seconds),
        work_(std::move(work)),
        waiting_(work_.cases.size()),
        spent_(work_.cases.size()),
        runs_(work_.ended + work_.agenda.runs.size()),
        cost_done_(work_.cost_ended) {
    for (const Agenda::Run& run : work_.agenda.runs) ++waiting_[run.index];
  }

  /// Each with what was saved of it, those that have begun first.
  std::vector<parallel::SavedRun> unfinished() {
    const io::Shelf shelf(std::filesystem::exists(folder().unfinished_runs())
                              ? std::vector{folder().unfinished_runs()}
                              : std::vector<std::filesystem::path>());
    for (const std::string& fault : shelf.faults())
      warn(fault + "; the runs under way start again");
    for (const std::string& name : shelf.names()) {
      if (auto bytes = shelf.read(name)) begun_[name] = *std::move(bytes);
    }
    std::vector<parallel::SavedRun> runs(work_.agenda.runs.size());
    for (RunNumber run = 0; run < runs.size(); ++run) {
      const auto saved = begun_.find(name_of(run));
      if (saved != begun_.end()) runs[run] = task::unpack<parallel::SavedRun>(saved->second);
      runs[run].run = run;
    }
    std::stable_partition(runs.begin(), runs.end(),
                          [](const parallel::SavedRun& run) { return !run.ledger.empty(); });
    return runs;
  }

  void take(RunNumber run, const task::Bytes& bytes) override {
    auto [ending, warnings, outcome] = task::unpack<Conclusion>(bytes);
    const std::string name = name_of(run);
    if (!ending.failure.empty()) warnings.push_back(ending.failure);
    for (const std::string& warning : warnings) {
      if (warned_.size() == most_warnings || !warned_.insert(warning).second) continue;
      clear_display();
      warn(fmt::format("{}: {}", name, warning));
    }
    const int index = work_.agenda.runs[run].index;
    --waiting_[index];
    ++work_.ended;
    cost_done_ += ending.cost;
    spent_[index] = {spent_[index].first + ending.cost, spent_[index].second + 1};
    begun_.erase(name);
    tables_.add(name, outcome, std::move(ending));
    unsaved_ = true;
    if (tables_.size() >= full_bundle) save_tables();
  }

  /// The tables go first, so that a kill in between loses no run.
  void save_alone(std::vector<parallel::SavedRun> runs) override {
    checkpoint([&] {
      save_tables();
      for (; !runs.empty(); runs.pop_back()) {
        begun_[name_of(runs.back().run)] = task::pack(runs.back());
      }
      io::Bundle bundle;
      for (const auto& [name, bytes] : begun_) bundle.add(name, bytes);
      if (begun_.empty()) {
        std::filesystem::remove(folder().unfinished_runs());
      } else {
        bundle.write(folder().unfinished_runs());
      }
    });
  }

  void save_tables() {
    if (!unsaved_) return;
    if (tables_file_.empty()) tables_file_ = io::next_table_file(folder());
    tables_.write(tables_file_);
    unsaved_ = false;
    if (tables_.size() < full_bundle) return;
    tables_ = {};
    tables_file_.clear();
  }

  void report(const std::map<RunNumber, parallel::Standing>& runs) override {
    task::Progress progress{
        fmt::format("{} of {} done", work_.ended, count_text(runs_, "run")), cost_done_, 0, {}};
    for (std::size_t index = 0; index < waiting_.size(); ++index) {
      progress.cost_left += waiting_[index] * expected(index);
    }
    for (const auto& [run, standing] : runs) {
      progress.cost_done += standing.done;
      progress.cost_left += standing.left - expected(work_.agenda.runs[run].index);
    }
    progress.cost_left = std::max(0.0, progress.cost_left);
    show(status_of(progress, {}), progress);
  }

  [[nodiscard]] const io::Case& first_case() const { return work_.cases.front(); }

 private:
  [[nodiscard]] std::string name_of(RunNumber run) const {
    const auto [index, sample] = work_.agenda.runs.at(run);
    return work_.cases[index].run_name(sample);
  }
  /// Of one run of a case: the mean of those that have ended, or else the plan.
  [[nodiscard]] double expected(std::size_t index) const {
    const auto [cost, count] = spent_[index];
    return count > 0 ? cost / count : work_.costs[index];
  }

  Undertaking work_;
  std::vector<int> waiting_;                   // By case.
  std::vector<std::pair<double, int>> spent_;  // Likewise: the cost of so many runs.
  std::size_t runs_;
  double cost_done_;
  std::map<std::string, task::Bytes> begun_;
  io::Bundle tables_;
  std::filesystem::path tables_file_;
  bool unsaved_ = false;
  std::set<std::string> warned_;
};

void finish_study(const io::RunFolder& folder, const io::RunInput& input) {
  const StoredStudy study(folder.path);
  std::map<methods::Name, std::size_t> methods;
  for (const StoredStudy::Run& run : study.runs()) {
    if (run.ending != nullptr) ++methods[run.ending->method];
  }
  io::write_text_file(folder.methods(),
                      [&](std::ostream& out) { out << io::methods_text(input, methods); });
  std::string files = "the tables, methods.txt";
  if (input.thermodynamics) {
    const std::vector<thermo::Curve> curves =
        study_curves(study, *input.thermodynamics, input.model.disorder.has_value());
    io::write_text_file(folder.thermo_csv(),
                        [&](std::ostream& out) { io::write_curves_csv(out, curves); });
    files += ", thermo.csv";
  }
  note(fmt::format("wrote {} in {}", files, folder.path.string()));
  const std::string failures = study.failures_text();
  if (failures.empty()) return;
  throw std::runtime_error(
      fmt::format("{}. To make them again, run with --set method.patience={:g}", failures,
                  10 * input.method.patience));
}

}  // namespace

parallel::Outcome run_study(const parallel::World& world, const Deadline& deadline,
                            const RunOptions& options, const io::RunFolder& folder,
                            Undertaking work) {
  const StudyRuns runs(world.broadcast(work.agenda));
  double core_seconds = 0;
  world.on_root([&] {
    io::write_cases(folder, work.all);
    core_seconds = io::read_status(folder).value_or(io::Status()).core_seconds;
    note(fmt::format("a study of {}{}, on {}, in {}",
                     count_text(work.ended + work.agenda.runs.size(), "run"),
                     work.ended > 0 ? fmt::format(", of which {} had ended", work.ended) : "",
                     count_text(world.size(), "rank"), folder.path.string()));
  });
  StudySupervisor supervisor(world, deadline, options, folder, std::move(work), core_seconds);
  return record_failures(world, supervisor, folder, [&] {
    std::vector<parallel::SavedRun> unfinished;
    world.on_root([&] { unfinished = supervisor.unfinished(); });
    try {
      const auto outcome = parallel::drive(world, runs, supervisor, std::move(unfinished));
      if (outcome == parallel::Outcome::stopped) return outcome;
    } catch (const std::exception&) {
      supervisor.save_tables();
      throw;
    }
    world.on_root([&] {
      supervisor.save_alone({});
      supervisor.record_work_done({"running"});
      finish_study(folder, supervisor.first_case().input);
      supervisor.record_finish();
    });
    return parallel::Outcome::finished;
  });
}

}  // namespace qdos::cli
