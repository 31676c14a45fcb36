// What a run may take over from the folder that it starts in.
#pragma once

#include <optional>
#include <vector>

#include "io/store/checkpoint.hpp"

namespace qdos::cli {

/// Throws std::invalid_argument unless each of these runs can start or go on in its subfolder, and
/// the folder holds no other model. The caller holds its lock.
void check_list_of_sizes(const io::RunFolder& parent, const std::vector<io::RunInput>& runs);

/// For `method.name: auto` with the other keys `given`: the method with which `wanted` goes on from
/// the folder's checkpoint, or none if there is no checkpoint. Throws if it cannot go on. Only
/// reads.
std::optional<methods::Settings> method_to_resume(const io::RunFolder& folder, io::RunInput wanted,
                                                  const methods::Settings& given);

/// The checkpoint to go on from, or none for a new run. The caller holds the folder's lock. Throws,
/// with nothing changed, if going on would mix two runs or destroy results.
std::optional<io::FoundCheckpoint> take_over(const io::RunFolder& folder,
                                             const io::RunInput& wanted);

}  // namespace qdos::cli
