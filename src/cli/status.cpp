#include "io/store/status.hpp"

#include <fmt/format.h>

#include <chrono>
#include <iostream>
#include <stdexcept>

#include "cli/arguments.hpp"
#include "cli/messages.hpp"
#include "cli/run/progress.hpp"
#include "cli/source.hpp"
#include "cli/study/stored.hpp"
#include "io/store/folder_lock.hpp"

namespace qdos::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view status_details =
    R"(The state is running, stopped, killed, failed or finished. It is safe to ask while the job
runs. The folder of a list of sizes gives a report for each size begun.

Examples:
  qdos status runs/chain
  watch qdos status runs/chain
)";

/// For a folder that lacks status.yaml: one that was merged, or copied in part.
std::optional<io::Status> deduce_status(const io::RunFolder& folder) {
  auto found = io::find_checkpoint(folder);
  if (fs::exists(folder.study())) {
    const StoredStudy study(folder.path);
    const std::string failures = study.failures_text();
    const bool ended = study.ended() == study.runs().size();
    io::Status status{
        !ended             ? "stopped"
        : failures.empty() ? "finished"
                           : "failed",
        "", static_cast<double>(study.ended()) / static_cast<double>(study.runs().size())};
    status.message = failures;
    return status;
  }
  if (!found) {
    if (!fs::exists(folder.dos())) return std::nullopt;
    const bool finished = io::read_stored_run(folder.dos()).table.finished;
    return io::Status{finished ? "finished" : "stopped", "", finished ? 1.0 : 0.0};
  }
  io::RunState& state = found->checkpoint.state;
  const auto method = method_for(state.input);
  load_ledger(*method, state, folder);
  // A run that finished in an older format stays so until it is run again, whatever an upgrade
  // would add.
  const bool finished =
      fs::exists(folder.dos()) &&
      (method->deal().empty() ||
       (found->checkpoint.format < io::checkpoint_format_version &&
        io::differences(io::read_stored_run(folder.dos()).input, state.input).empty()));
  io::Status status = status_of(method->progress(), found->checkpoint.round, state.input);
  status.state = finished ? "finished" : "stopped";
  if (const auto failure = failure_of(*method)) {
    status.state = "failed";
    status.message = *failure;
  }
  if (finished) status.fraction = 1;
  status.core_seconds = state.core_seconds;
  return status;
}

std::optional<io::Status> find_status(const io::RunFolder& folder) {
  // Asked before and after, so that a job that starts or ends just now is not taken for dead.
  const bool was_in_use = io::is_in_use(folder);
  std::optional<io::Status> status = io::read_status(folder);
  if (!status) return deduce_status(folder);
  if (status->state == "running" && !was_in_use && !io::is_in_use(folder)) status->state = "killed";
  return status;
}

std::string checkpoint_text(const io::RunFolder& folder) {
  std::vector files{folder.checkpoint(), folder.previous_checkpoint(), folder.unfinished_runs()};
  if (const auto tables = io::table_files(folder); !tables.empty()) files.push_back(tables.back());
  for (const fs::path& file : files) {
    std::error_code missing;
    const fs::file_time_type written = fs::last_write_time(file, missing);
    if (missing) continue;
    const std::chrono::duration<double> age = fs::file_time_type::clock::now() - written;
    return duration_text(std::max(0.0, age.count())) + " ago";
  }
  return "none";
}

std::string check_text(const task::Check& check) {
  const std::string text = fmt::format("{}, {:.3g} against a limit of {:.3g}",
                                       check.holds ? "holds" : "FAILS", check.value, check.limit);
  return check.setbacks == 0
             ? text
             : fmt::format("{}, after {}", text, count_text(check.setbacks, "setback"));
}

void print_status(const io::RunFolder& folder, const io::Status& status) {
  const auto line = [](std::string_view name, const std::string& value) {
    if (!value.empty()) std::cout << fmt::format("{:<13}{}\n", fmt::format("{}:", name), value);
  };
  const bool finished = status.state == "finished";
  line("folder", folder.path.string());
  line("state", status.state);
  line("cause", status.message);
  if (!finished) line("stage", status.stage);
  line("progress", percent_text(status.fraction));
  line("error", error_text(status));
  if (status.lowest) line("lowest E", fmt::format("{}", status.lowest->value));
  for (const task::Check& check : status.evidence) line(check.name, check_text(check));
  if (!finished && status.seconds_left) {
    line("time left", fmt::format("about {} on {}", duration_text(*status.seconds_left),
                                  count_text(status.ranks, "rank")));
  }
  if (status.core_seconds > 0) {
    line("time used", duration_text(status.core_seconds) + " (wall time x ranks, over all starts)");
  }
  line("checkpoint", checkpoint_text(folder));
}

Exit status(const Arguments& arguments) {
  const fs::path path = arguments.operands().front();
  if (!fs::is_directory(path)) throw std::invalid_argument(path.string() + ": no such folder");
  std::vector<io::RunFolder> folders = size_folders(path);
  folders.insert(folders.begin(), {path});
  bool any = false;
  for (const io::RunFolder& folder : folders) {
    const std::optional<io::Status> found = find_status(folder);
    if (!found) continue;
    if (any) std::cout << '\n';
    print_status(folder, *found);
    any = true;
  }
  if (!any) throw std::invalid_argument(path.string() + " holds no run");
  return Exit::done;
}

}  // namespace

Command status_command() {
  return {"status", "DIR",          "Print a run's progress, present error and time left",
          {},       status_details, status};
}

}  // namespace qdos::cli
