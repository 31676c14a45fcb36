#include "cli/run/deadline.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <stdexcept>

#include "cli/messages.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::cli {
namespace {

/// A signal handler can reach nothing but static storage. 0 is POSIX's "no signal".
std::atomic<int>& caught_signal() {
  static constinit std::atomic<int> number = 0;
  return number;
}

std::optional<std::string> digits_in(const char* variable) {
  const char* value = std::getenv(variable);
  if (value == nullptr || !io::all_digits(value)) return std::nullopt;
  return value;
}

std::string ask_squeue(const std::string& job) {
  const std::string command = "timeout 20 squeue -h -o '%A %L' -j " + job + " 2>/dev/null";
  FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) return "";
  // For the job that carries an array's number, squeue lists the whole array; %A tells them apart.
  std::string answer;
  for (std::array<char, 128> line{}; std::fgets(line.data(), line.size(), pipe) != nullptr;) {
    const auto fields = io::split(io::trim(line.data()), ' ');
    if (fields.size() == 2 && fields.front() == job) answer = fields.back();
  }
  pclose(pipe);
  return answer;
}

std::optional<double> slurm_seconds_left() {
  // SLURM sets this since 23.02. It is out of date if the limit has been raised.
  if (const auto end = digits_in("SLURM_JOB_END_TIME")) {
    const double left = io::parse_number(*end) - static_cast<double>(std::time(nullptr));
    if (left > 0) return left;
  }
  const auto job = digits_in("SLURM_JOB_ID");
  if (!job) return std::nullopt;
  const std::string answer = ask_squeue(*job);
  if (answer.empty()) warn("squeue does not tell when this job ends; give --time-limit");
  return parse_slurm_time(answer);
}

}  // namespace

std::optional<double> parse_slurm_time(std::string_view text) {
  const bool has_hours = std::ranges::count(text, ':') > 1;
  try {
    return io::parse_duration((has_hours ? "" : "0:") + std::string(text));
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

Deadline::Deadline(std::optional<double> time_limit) : limit_(time_limit) {
  struct sigaction action {};
  action.sa_handler = [](int number) { caught_signal() = number; };
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) sigaction(number, &action, nullptr);
}

void Deadline::keep_to_slurm() {
  const std::optional<double> left = slurm_seconds_left();
  if (!left || (limit_ && *limit_ <= clock_.seconds() + *left)) return;
  limit_ = clock_.seconds() + *left;
  limit_name_ = "the end of the SLURM job";
}

std::optional<std::string> Deadline::reason_to_stop(double checkpoint_seconds) const {
  if (const int number = caught_signal(); number != 0) {
    return number == SIGUSR1 ? "on SIGUSR1" : number == SIGTERM ? "on SIGTERM" : "on SIGINT";
  }
  if (!limit_) return std::nullopt;
  const double margin = std::min(*limit_ / 10, 60.0) + 2 * checkpoint_seconds;
  if (clock_.seconds() < *limit_ - margin) return std::nullopt;
  return "ahead of " + limit_name_;
}

}  // namespace qdos::cli
