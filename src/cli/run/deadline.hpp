// When a run must stop: on a signal, or ahead of a time limit.
#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace qdos::cli {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Deadline {
 public:
  /// `time_limit` is in seconds on that clock.
  explicit Deadline(std::optional<double> time_limit, Stopwatch clock = {})
      : clock_(clock), limit_(time_limit) {}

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

}  // namespace qdos::cli
