// Ranks make one run, so they must all have been asked for the same one.
#pragma once

#include <string>
#include <vector>

#include "parallel/world.hpp"

namespace qdos::cli {

/// Collective. Throws on all ranks, as for bad input, if one has other `words` than the root, or
/// has moved to another working folder.
void require_same_command(const parallel::World& world, const std::vector<std::string>& words);

}  // namespace qdos::cli
