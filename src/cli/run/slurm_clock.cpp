#include "cli/run/slurm_clock.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <stdexcept>
#include <string>
#include <thread>

#include "cli/messages.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::cli {
namespace {

/// A busy controller fails a call now and then.
constexpr int squeue_attempts = 3;
constexpr std::chrono::seconds squeue_pause{1};
constexpr int shell_found_no_command = 127;

std::optional<std::string> digits_in(const char* variable) {
  const char* value = std::getenv(variable);
  if (value == nullptr || !io::all_digits(value)) return std::nullopt;
  return value;
}

/// Shell commands that drop the user's defaults for squeue, whose filters could hide the job.
std::string unset_squeue_defaults() {
  std::string command;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::string_view name =
        text.substr(0, text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"));
    if (name.starts_with("SQUEUE_")) command.append("unset ").append(name).append("; ");
  }
  return command;
}

struct Answer {
  std::string time_left;
  bool worth_asking_again = false;
};

Answer ask_squeue(const std::string& job) {
  const std::string command =
      unset_squeue_defaults() + "timeout 20 squeue -h -o '%A %L' -j " + job + " 2>/dev/null";
  FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) return {};
  // For the job that carries an array's number, squeue lists the whole array; %A tells them apart.
  Answer answer;
  for (std::array<char, 128> line{}; std::fgets(line.data(), line.size(), pipe) != nullptr;) {
    const auto fields = io::split(io::trim(line.data()), ' ');
    if (fields.size() == 2 && fields.front() == job) answer.time_left = fields.back();
  }
  const int status = pclose(pipe);
  answer.worth_asking_again = status != 0 && WEXITSTATUS(status) != shell_found_no_command;
  return answer;
}

}  // namespace

std::optional<double> slurm_seconds_left() {
  // SLURM sets this since 23.02. It is out of date if the limit has been raised.
  if (const auto end = digits_in("SLURM_JOB_END_TIME")) {
    const double left = io::parse_number(*end) - static_cast<double>(std::time(nullptr));
    if (left > 0) return left;
  }
  const auto job = digits_in("SLURM_JOB_ID");
  if (!job) return std::nullopt;
  Answer answer = ask_squeue(*job);
  for (int attempt = 1; attempt < squeue_attempts && answer.worth_asking_again; ++attempt) {
    std::this_thread::sleep_for(attempt * squeue_pause);
    answer = ask_squeue(*job);
  }
  if (answer.time_left.empty()) warn("squeue does not tell when this job ends; give --time-limit");
  return parse_slurm_time(answer.time_left);
}

std::optional<double> parse_slurm_time(std::string_view text) {
  const bool has_hours = std::ranges::count(text, ':') > 1;
  try {
    return io::parse_duration((has_hours ? "" : "0:") + std::string(text));
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

}  // namespace qdos::cli
