#include "cli/run/one_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <utility>

#include "cli/messages.hpp"
#include "cli/results.hpp"
#include "cli/run/advice.hpp"
#include "cli/run/resume.hpp"
#include "cli/run/signals.hpp"
#include "cli/source.hpp"
#include "io/store/folder_lock.hpp"
#include "io/text/choices.hpp"

namespace qdos::cli {
namespace {

/// What the root found in the folder.
struct Start {
  parallel::Block round;
  double core_seconds = 0;
  bool already_saved = false;  ///< checkpoint.h5 holds the finished run, with this very input.
};

void announce(const methods::Method& method, const io::RunInput& input, const io::RunFolder& folder,
              int ranks) {
  note(fmt::format("{}, N = {}, on {}, in {}", io::word_of(input.method.name, io::method_words),
                   input.model.spins(), count_text(ranks, "rank"), folder.path.string()));
  const methods::Plan plan = method.plan();
  for (const std::string& sentence : plan.notes) note(sentence);
  const std::size_t useful = std::clamp<std::size_t>(plan.tasks, 1, ranks);
  if (useful < static_cast<std::size_t>(ranks)) {
    note(fmt::format("this run has work for about {} only", count_text(useful, "rank")));
  }
  if (plan.cost && *plan.cost >= 10) {
    note(fmt::format(
        "the whole run takes about {} of core time: {} on {}", duration_text(*plan.cost),
        duration_text(*plan.cost / static_cast<double>(useful)), count_text(useful, "rank")));
  }
}

Start resume(methods::Method& method, io::FoundCheckpoint found, const io::RunInput& input,
             const io::RunFolder& folder) {
  io::Checkpoint& saved = found.checkpoint;
  load_ledger(method, saved.state, folder);
  if (saved.upgrade_note) note(*saved.upgrade_note);
  const std::vector<io::Difference> changes = io::differences(saved.state.input, input);
  for (const io::Difference& change : changes) {
    note(fmt::format("{} changes from {} to {}", change.key, change.before, change.after));
  }
  const bool finished = saved.round.empty() && method.deal().empty();
  const double fraction = status_of(method.progress(), saved.round, input).fraction;
  if (!finished) note("resuming from the checkpoint at " + percent_text(fraction));
  if (finished && !failure_of(method)) note("the checkpoint holds the finished run");
  return {std::move(saved.round), saved.state.core_seconds,
          finished && changes.empty() && !found.warning &&
              saved.format == io::checkpoint_format_version};
}

void finish(const methods::Method& method, const io::RunInput& input, const io::RunFolder& folder,
            Advice& advice) {
  std::optional<methods::Result> result = method.result();
  if (!result) throw std::runtime_error("the method finished without a level table");
  for (const std::string& warning : result->warnings) warn(warning);
  auto curves = std::exchange(result->curves, std::nullopt);
  std::optional<std::string> failure = result->failure;
  if (!failure && !result->table.finished) failure = "the method ended with an unfinished table";
  write_results(folder, dos_contents(input, *std::move(result)), std::move(curves));
  if (failure) throw std::runtime_error(advice.on_failure(*failure));
}

class RunSupervisor final : public JobSupervisor {
 public:
  /// The references must outlive this.
  RunSupervisor(const parallel::World& world, const Deadline& deadline, RunOptions options,
                io::RunFolder folder, const task::Job& job, const io::RunInput& input,
                double core_seconds)
      : JobSupervisor(world, deadline, options, std::move(folder), core_seconds),
        job_(job),
        input_(input),
        writing_(options.writing) {}

  void save_together(const parallel::Block& copies) override {
    checkpoint([&] {
      io::RunState state;
      world().on_root([&] { state = {input_, job_.save(), core_seconds()}; });
      const auto failure = io::write_checkpoint(world(), folder(), state, copies, writing_);
      if (failure) writing_ = io::Writing::root;
      if (!failure || !world().is_root()) return;
      clear_display();
      warn(
          fmt::format("parallel writing failed ({}); the root writes alone from now on", *failure));
    });
  }

  void save_alone(std::vector<parallel::SavedRun> runs) override {
    parallel::SavedRun saved =
        runs.empty() ? parallel::SavedRun{0, job_.save()} : std::move(runs[0]);
    checkpoint([&] {
      io::write_checkpoint(parallel::World({.alone = true}), folder(),
                           {input_, std::move(saved.ledger), core_seconds()}, saved.round,
                           io::Writing::root);
    });
  }

  void report(const std::map<parallel::RunNumber, parallel::Standing>& runs) override {
    task::Progress progress = job_.progress();
    progress.cost_done = runs.at(0).done;
    progress.cost_left = runs.at(0).left;
    if (const auto line = advice_.on_forecast(progress.cost_left)) {
      clear_display();
      note(*line);
    }
    show(status_of(progress, input_), progress);
  }

  [[nodiscard]] Advice& advice() { return advice_; }

 private:
  const task::Job& job_;
  const io::RunInput& input_;
  io::Writing writing_;
  Advice advice_{input_};
};

}  // namespace

parallel::Outcome run_one(const parallel::World& world, const Deadline& deadline,
                          const RunOptions& options, const io::RunFolder& folder,
                          const io::RunInput& input) {
  std::unique_ptr<methods::Method> method;
  std::optional<io::FolderLock> lock;
  Start start;
  std::optional<StartUp> start_up("opening the run folder");
  world.together([&] {
    method = method_for(input);
    if (!world.is_root()) return;
    lock.emplace(folder);
    std::optional<io::FoundCheckpoint> found = take_over(folder, input);
    write_resolved_input(folder, input);  // Also shows at once whether the folder can be written.
    announce(*method, input, folder, world.size());
    if (found) start = resume(*method, *std::move(found), input, folder);
  });
  start_up.reset();

  RunSupervisor supervisor(world, deadline, options, folder, *method, input, start.core_seconds);
  return record_failures(world, supervisor, folder, [&] {
    const auto outcome = parallel::drive(world, *method, supervisor, std::move(start.round));
    if (outcome == parallel::Outcome::stopped) return outcome;
    // The checkpoint goes first: if writing the results fails, a new start has only that to redo.
    world.on_root([&] {
      if (!start.already_saved) supervisor.save_alone({});
      supervisor.record_work_done(status_of(method->progress(), input));
      finish(*method, input, folder, supervisor.advice());
      supervisor.record_finish();
    });
    return outcome;
  });
}

}  // namespace qdos::cli
