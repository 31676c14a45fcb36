// A run's progress, as figures and on the screen.
#pragma once

#include <optional>
#include <string>

#include "io/input/input.hpp"
#include "io/store/status.hpp"
#include "parallel/round.hpp"

namespace qdos::cli {

/// The stage, fraction and errors of a running job.
io::Status status_of(const task::Progress& progress, const io::RunInput& input);
/// The same, from the progress between rounds and the saved round that follows.
io::Status status_of(const task::Progress& progress, const parallel::Block& round,
                     const io::RunInput& input);

/// Rounded down, so that 100% means finished.
std::string percent_text(double fraction);
/// Such as "0.031 (target 0.02)". Empty while the error is unknown.
std::string error_text(const io::Status& status);

enum class ProgressStyle { automatic, bar, lines, none };

/// On stderr: a bar on a terminal, even behind mpirun, and ever rarer lines in a log.
class ProgressDisplay {
 public:
  explicit ProgressDisplay(ProgressStyle style);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { clear(); }

  /// May be called at any rate, with the seconds since the work began.
  void show(const io::Status& status, double elapsed);
  /// Frees the bar's line for a message.
  void clear();

 private:
  std::optional<int> columns_;  // Of the terminal, if there is to be a bar.
  bool silent_;
  bool drawn_ = false;
  double next_;
};

}  // namespace qdos::cli
