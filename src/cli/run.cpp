#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "cli/arguments.hpp"
#include "cli/destination.hpp"
#include "cli/messages.hpp"
#include "cli/reading.hpp"
#include "cli/run/one_run.hpp"
#include "cli/run/resume.hpp"
#include "cli/run/same_command.hpp"
#include "cli/run/signals.hpp"
#include "cli/study/run_study.hpp"
#include "io/store/folder_lock.hpp"
#include "io/text/choices.hpp"
#include "qdos/io/values.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view run_details =
    R"(D is a duration: 90s, 10m, 2h, 01:30:00 or 1-12:00:00.

If the folder holds a checkpoint, the run goes on from there, on any number of ranks and to the
same bits. It saves its work and exits with 75 on SIGUSR1, SIGTERM, SIGINT or SIGHUP, and
ahead of the time limit or the end of its SLURM job.

Examples:
  qdos run chain.yaml
  mpirun -n 8 qdos run chain.yaml --set model.size=1000 --output runs/N1000
  srun --mpi=pmix qdos run chain.yaml --time-limit 2h
  qdos run chain.yaml --set method.target_error=0.005    # extends the finished run
  qdos run glass.yaml --set model.disorder.samples=1000  # extends a study
)";

/// Outlasts the minutes for which a file server that fails over can hold up a checkpoint.
constexpr double default_wait_limit = 1800;

/// What the root tells the other ranks of the input: an entry in each list for each size. A study
/// has its folder alone.
struct Sizes {
  std::vector<std::string> folders;
  std::vector<std::string> inputs;

  static void fields(auto& archive, auto& self) { archive(self.folders, self.inputs); }
};

double parse_positive_duration(std::string_view word) {
  const double seconds = io::parse_duration(word);
  if (seconds <= 0) throw std::invalid_argument("the duration must be longer than zero");
  return seconds;
}

template <class Enum, std::size_t Count>
Enum choice(const Arguments& arguments, std::string_view flag, const io::Words<Count>& words) {
  const auto parse = [&](std::string_view word) { return io::parse_choice(word, words); };
  return static_cast<Enum>(arguments.value(flag, parse).value_or(0));
}

/// What the words of the command line ask for.
struct Request {
  Arguments arguments;
  RunOptions options;
  std::optional<double> time_limit;
  double wait_limit;
};

Request read_request(const std::vector<std::string>& words) {
  const Arguments arguments(run_command(), words);
  return {
      arguments,
      {arguments.value("checkpoint-every", parse_positive_duration),
       choice<io::Writing>(arguments, "checkpoint-io", io::Words<2>{"parallel", "root"}),
       choice<ProgressStyle>(arguments, "progress", io::Words<4>{"auto", "bar", "lines", "none"})},
      arguments.value("time-limit", parse_positive_duration),
      arguments.value("wait-limit", parse_positive_duration).value_or(default_wait_limit)};
}

/// A mistake in the words is not reported yet: it may be this rank's alone, and then the others
/// would wait for a rank that has left.
parallel::WorldOptions world_options(const std::vector<std::string>& words) {
  const auto end_of_flags = std::ranges::find(words, "--");
  const bool alone = std::find(words.begin(), end_of_flags, "--alone") != end_of_flags;
  try {
    return {alone, read_request(words).wait_limit};
  } catch (const std::invalid_argument&) {
    return {alone, default_wait_limit};
  }
}

/// Under auto, a run that has begun keeps its method, whatever is cheapest now.
void settle_method(io::RunInput& run, const methods::Settings& given, const io::RunFolder& folder) {
  const std::optional<methods::Settings> kept = method_to_resume(folder, run, given);
  if (kept) run.method = *kept;
  note(fmt::format("auto takes {} for N = {}: {}", io::word_of(run.method.name, io::method_words),
                   run.model.spins(),
                   kept ? "the method of the run in " + folder.path.string()
                        : "the cheapest method that serves, by `qdos plan`"));
}

/// On the root. A list of sizes also locks the folder that holds them, and is refused as a whole
/// before any of its sizes has cost time.
Sizes read_sizes(const Arguments& arguments, std::optional<io::FolderLock>& lock,
                 Undertaking& study) {
  io::Input input = io::read_input(arguments.operands().front(), arguments.texts("set"));
  report_reading(input);
  const io::RunFolder output = output_folder(arguments, input);
  if (input.size_list || input.study) lock.emplace(output);
  if (input.study) {
    study = undertake(input, output);
    return {{output.path}, {}};
  }
  refuse_study(output);
  Sizes sizes;
  for (io::RunInput& run : input.runs) {
    const io::RunFolder folder = folder_of(arguments, input, run);
    if (input.automatic) settle_method(run, *input.automatic, folder);
    sizes.folders.push_back(folder.path);
    sizes.inputs.push_back(io::resolved_yaml(run));
  }
  if (input.size_list) check_list_of_sizes(output, input.runs);
  return sizes;
}

Exit run_all(const parallel::World& world, const std::vector<std::string>& words, Stopwatch clock) {
  std::optional<StartUp> start_up("reading the input");
  require_same_command(world, words);
  std::optional<Request> request;
  world.together([&] { request = read_request(words); });
  Deadline deadline(request->time_limit, clock);
  std::optional<io::FolderLock> lock;
  Sizes sizes;
  Undertaking study;
  world.on_root([&] {
    sizes = read_sizes(request->arguments, lock, study);
    deadline.keep_to_slurm();
  });
  sizes = world.broadcast(sizes);
  start_up.reset();

  for (std::size_t k = 0; k < sizes.folders.size(); ++k) {
    const io::RunFolder folder{sizes.folders[k]};
    const auto outcome = sizes.inputs.empty() ? run_study(world, deadline, request->options, folder,
                                                          std::exchange(study, {}))
                                              : run_one(world, deadline, request->options, folder,
                                                        io::parse_resolved(sizes.inputs[k]));
    if (outcome == parallel::Outcome::stopped) return Exit::stopped;
  }
  return Exit::done;
}

parallel::World meet_the_ranks(const std::vector<std::string>& words) {
  const StartUp start_up("waiting for the other ranks to start");
  return parallel::World(world_options(words));
}

Exit run(const std::vector<std::string>& words) {
  const Stopwatch clock;
  catch_stop_signals();
  const parallel::World world = meet_the_ranks(words);
  try {
    return run_all(world, words, clock);
  } catch (const std::exception& error) {
    const bool shared = dynamic_cast<const parallel::SharedFailure*>(&error) != nullptr;
    if (world.is_root() || !shared) report_error(error);
    if (!shared) world.abort();
    return exit_for(error);
  }
}

}  // namespace

Command run_command() {
  return {"run",
          "INPUT",
          "Compute a density of states and its curves, or go on with that",
          {output_flag,
           set_flag,
           {"time-limit", "D", "save and stop before this much wall time has passed"},
           {"checkpoint-every", "D", "the time between checkpoints (default: 5m)"},
           {"checkpoint-io", "MODE", "parallel (default), or root to avoid MPI-IO"},
           {"progress", "STYLE", "auto (default), bar, lines or none"},
           {"wait-limit", "D", "give up on ranks that are silent for so long (default: 30m)"},
           {"alone", "", "run on one rank, apart from the other tasks of srun or mpirun"}},
          run_details,
          nullptr,
          run};
}

}  // namespace qdos::cli
