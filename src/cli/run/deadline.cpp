#include "cli/run/deadline.hpp"

#include <algorithm>

#include "cli/run/signals.hpp"
#include "cli/run/slurm_clock.hpp"

namespace qdos::cli {

void Deadline::keep_to_slurm() {
  const std::optional<double> left = slurm_seconds_left();
  if (!left || (limit_ && *limit_ <= clock_.seconds() + *left)) return;
  limit_ = clock_.seconds() + *left;
  limit_name_ = "the end of the SLURM job";
}

std::optional<std::string> Deadline::reason_to_stop(double checkpoint_seconds) const {
  if (const auto name = caught_signal()) return std::string("on ").append(*name);
  if (!limit_) return std::nullopt;
  const double margin = std::min(*limit_ / 10, 60.0) + 2 * checkpoint_seconds;
  if (clock_.seconds() < *limit_ - margin) return std::nullopt;
  return "ahead of " + limit_name_;
}

}  // namespace qdos::cli
