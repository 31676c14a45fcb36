// status.yaml: how a run stood when it last reported. No result depends on it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/store/run_folder.hpp"
#include "task/job.hpp"

namespace qdos::io {

struct Status {
  std::string state;  ///< running, stopped, failed or finished
  std::string stage{};
  double fraction = 0;  ///< Of the whole run, estimated.
  std::optional<double> error{};
  std::optional<double> target_error{};
  std::optional<double> seconds_left{};  ///< On this many ranks.
  int ranks = 1;
  double core_seconds = 0;
  std::string message{};  ///< Why it failed.
  std::vector<task::Check> evidence{};
  std::optional<task::Lowest> lowest{};
};

/// Replaces the file in one step, without waiting for the disk.
void write_status(const RunFolder& folder, const Status& status);

/// None if the file is missing or damaged.
std::optional<Status> read_status(const RunFolder& folder);

}  // namespace qdos::io
