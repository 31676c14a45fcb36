// What a run may take over from the folder that it starts in.
#pragma once

#include <optional>

#include "qdos/io/checkpoint.hpp"

namespace qdos::cli {

/// Throws std::invalid_argument, naming the key, unless `wanted` can go on from a checkpoint that
/// was made with `saved`.
void check_resumable(const io::RunInput& saved, const io::RunInput& wanted,
                     const io::RunFolder& folder);

/// The checkpoint to go on from, or none for a new run. The caller holds the folder's lock. Throws,
/// with nothing changed, if going on would mix two runs or destroy results.
std::optional<io::FoundCheckpoint> take_over(const io::RunFolder& folder,
                                             const io::RunInput& wanted);

}  // namespace qdos::cli
