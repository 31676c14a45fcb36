#include "cli/dispatch.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <iostream>
#include <stdexcept>
#include <thread>

#include "cli/arguments.hpp"
#include "cli/command.hpp"
#include "cli/messages.hpp"
#include "io/store/storage.hpp"
#include "parallel/world.hpp"

namespace qdos::cli {
namespace {

std::vector<Command> commands() {
  return {
      run_command(),       plan_command(),   status_command(),    dos_command(),
      ground_command(),    thermo_command(), zeros_command(),     merge_command(),
      exponents_command(), runs_command(),   couplings_command(),
  };
}

constexpr std::string_view general_details = R"(Examples:
  qdos plan chain.yaml
  mpirun -n 4 qdos run chain.yaml --output runs/chain
  qdos thermo runs/chain --q 0.6,1,1.4 > curves.csv

`qdos COMMAND --help` lists a command's flags, and `qdos --version` gives the version.
Results go to stdout and messages to stderr. Exit codes: 0 done, 2 bad input,
75 stopped with a checkpoint (run again to go on), 1 anything else.
)";

void print_general_help() {
  std::cout
      << "qdos: the density of states of lattice spin models, and any thermostatistics from it\n\n"
         "Usage: qdos COMMAND ...\n\n";
  for (const Command& command : commands()) {
    std::cout << fmt::format("  {:<10}{:<11}{}\n", command.name, command.operand, command.summary);
  }
  std::cout << '\n' << general_details;
}

void print_help(const Command& command) {
  std::cout << fmt::format("Usage: qdos {} {}{}\n\n{}.\n\n", command.name, command.operand,
                           command.flags.empty() ? "" : " [FLAG]...", command.summary);
  for (const Flag& flag : command.flags) {
    std::cout << fmt::format("  {:<25} {}\n", fmt::format("--{} {}", flag.name, flag.value),
                             flag.help);
  }
  std::cout << (command.flags.empty() ? "" : "\n") << command.details;
}

Command find_command(const std::string& word) {
  std::vector<std::string_view> names;
  for (const Command& command : commands()) {
    if (command.name == word) return command;
    names.push_back(command.name);
  }
  throw std::invalid_argument(
      fmt::format("{} is not a command; {}", io::shown(word), io::suggestion(word, names)));
}

bool asks_for_help(const std::string& word) { return word == "--help" || word == "-h"; }

Exit execute(const std::vector<std::string>& words) {
  if (words.empty()) throw std::invalid_argument("a command is needed; see `qdos --help`");
  const std::vector<std::string> rest(words.begin() + 1, words.end());
  if (words.front() == "--version") {
    if (!rest.empty()) throw std::invalid_argument("nothing may follow --version");
    std::cout << fmt::format("qdos {} (commit {}, file format {}, checkpoint format {})\n",
                             io::program_version(), io::program_commit(), io::table_format_version,
                             io::checkpoint_format_version);
  } else if (asks_for_help(words.front()) || words.front() == "help") {
    rest.empty() ? print_general_help() : print_help(find_command(rest.front()));
  } else if (const Command command = find_command(words.front());
             std::any_of(rest.begin(), std::ranges::find(rest, "--"), asks_for_help)) {
    print_help(command);
  } else if (command.run_from_words != nullptr) {
    return command.run_from_words(rest);
  } else {
    return command.run(Arguments(command, rest));
  }
  return Exit::done;
}

/// Copies that a launcher started with the same command line all make the same mistake. The other
/// commands may well be farmed out over tasks, each with files of its own.
bool echoes_the_first_process(const std::vector<std::string>& words) {
  const auto farmed_out = [&](const Command& command) {
    return !words.empty() && command.name == words.front() && command.operand != "INPUT";
  };
  return !parallel::is_first_process() && std::ranges::none_of(commands(), farmed_out);
}

/// Else the next file to be opened would get the number of a closed stream, and its text. Writing
/// to the stand-in fails as before.
void fill_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

}  // namespace

int dispatch(const std::vector<std::string>& words) {
  fill_closed_streams();
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit is then an error with a message.
  io::start_storage();
  try {
    const Exit exit = execute(words);
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return static_cast<int>(exit);
  } catch (const std::exception& error) {
    if (echoes_the_first_process(words)) {
      // mpirun ends all processes when one fails, so let the first one speak.
      std::this_thread::sleep_for(std::chrono::seconds(2));
    } else {
      report_error(error);
    }
    return static_cast<int>(exit_for(error));
  }
}

}  // namespace qdos::cli
