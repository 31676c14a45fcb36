// When a run must stop: on a signal, or ahead of a time limit.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace qdos::cli {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// From its construction on, SIGUSR1, SIGTERM and SIGINT no longer end the process.
class Deadline {
 public:
  /// `time_limit` is in seconds from now.
  explicit Deadline(std::optional<double> time_limit);

  /// Inside a SLURM job, also keeps to that job's end time. May ask the controller, so one rank
  /// should call it.
  void keep_to_slurm();

  /// Why it is time to stop, if it is, given the seconds that a checkpoint takes.
  [[nodiscard]] std::optional<std::string> reason_to_stop(double checkpoint_seconds) const;

 private:
  Stopwatch clock_;
  std::optional<double> limit_;
  std::string limit_name_ = "the time limit";
};

/// The seconds in squeue's [[DAYS-]HOURS:]MINUTES:SECONDS. None for "UNLIMITED" and the like.
std::optional<double> parse_slurm_time(std::string_view text);

}  // namespace qdos::cli
