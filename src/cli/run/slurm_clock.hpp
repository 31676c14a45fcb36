// How much time the SLURM job around this process has left.
#pragma once

#include <optional>
#include <string_view>

namespace qdos::cli {

/// None outside a job, or if it has no end. May ask the controller, so one rank should call it.
std::optional<double> slurm_seconds_left();

/// The seconds in squeue's [[DAYS-]HOURS:]MINUTES:SECONDS. None for "UNLIMITED" and the like.
std::optional<double> parse_slurm_time(std::string_view text);

}  // namespace qdos::cli
