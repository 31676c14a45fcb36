// One model in one folder, from the lock to the result files.
#pragma once

#include "cli/run/supervisor.hpp"

namespace qdos::cli {

/// Collective; `folder` counts on every rank. Failures are shared, as in World::together.
parallel::Outcome run_one(const parallel::World& world, const Deadline& deadline,
                          const RunOptions& options, const io::RunFolder& folder,
                          const io::RunInput& input);

}  // namespace qdos::cli
