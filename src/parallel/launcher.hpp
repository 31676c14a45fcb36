// What the environment says about how this process was started.
#pragma once

namespace qdos::parallel {

/// Whether a launcher offers this process a way to reach other ranks.
bool has_mpi_launcher();

/// For a process that finds itself the only rank. Throws std::invalid_argument, saying what to do,
/// if it was launched as one of several.
void refuse_lone_copies();

}  // namespace qdos::parallel
