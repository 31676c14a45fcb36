// Checkpoints: all that a run needs to go on, on any number of ranks.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/input/input.hpp"
#include "io/store/run_folder.hpp"
#include "io/store/storage.hpp"
#include "parallel/round.hpp"
#include "parallel/world.hpp"

namespace qdos::io {

/// The part of a checkpoint that the root holds.
struct RunState {
  RunInput input;
  task::Bytes ledger{};
  double core_seconds = 0;  ///< Ranks × wall time, over all starts.
};

struct Checkpoint {
  RunState state;
  parallel::Block round{};  ///< The round under way, if any.
  /// Of the file. The ledger and the round are always upgraded to the present format.
  int format = checkpoint_format_version;
  std::optional<std::string> upgrade_note{};  ///< What the user should know of that upgrade.
};

/// Verifies every checksum. Throws NewerFormat, or std::runtime_error with the cause alone.
Checkpoint read_checkpoint(const std::filesystem::path& path);

/// The input of a folder's newest checkpoint, if that much of it can be read. Takes no time.
std::optional<RunInput> peek_at_checkpoint(const RunFolder& folder);
/// Its format, likewise.
std::optional<int> peek_at_checkpoint_format(const RunFolder& folder);

struct FoundCheckpoint {
  Checkpoint checkpoint;
  std::optional<std::string> warning{};  ///< Set if it is the previous one, and says why.
};

/// The newest sound checkpoint, or none if the folder holds no checkpoint file. Changes nothing.
/// Throws std::runtime_error if there are such files and none is sound, or one has a newer format.
std::optional<FoundCheckpoint> find_checkpoint(const RunFolder& folder);

/// Renames a damaged checkpoint.h5, if there is one, so that it never replaces the previous one.
void set_checkpoint_aside(const RunFolder& folder);

enum class Writing {
  parallel,  ///< Each rank writes its own tasks, through MPI-IO, where the folder suits that.
  root,      ///< The root gathers them and writes alone.
};

/// Collective; `state` counts on the root only, and a task may be in several blocks. The file is
/// written under another name, synced, read back and verified before it takes the place of the last
/// one, which is kept. On a failure all ranks throw, and the last checkpoint stays whole.
///
/// If parallel writing fails and the root alone succeeds, every rank returns the failure's cause.
std::optional<std::string> write_checkpoint(const parallel::World& world, const RunFolder& folder,
                                            const RunState& state, const parallel::Block& block,
                                            Writing writing);

}  // namespace qdos::io
