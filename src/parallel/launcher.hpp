// How this process was started. Launchers say so in environment variables, which all that is
// started below them inherits, so the variables alone prove nothing.
#pragma once

#include <optional>

namespace qdos::parallel {

/// The default is a process that was started on its own.
struct Launch {
  long rank = 0;
  std::optional<long> copies = 1;  ///< Some launchers do not tell.
  bool needs_mpi = false;          ///< There may be other ranks, and there is a way to reach them.
};

Launch this_launch();

/// The process that would be mpirun, if one started this rank on its own host.
std::optional<long> mpirun_process();

/// For a process that finds itself the only rank. Throws std::invalid_argument, saying what to do,
/// if it was launched as one of several.
void refuse_lone_copies(const Launch& launch);

}  // namespace qdos::parallel
