// From the folders and files that users name to level tables.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "cli/folders.hpp"
#include "io/store/checkpoint.hpp"
#include "io/store/run_folder.hpp"
#include "io/store/stored_run.hpp"
#include "methods/method.hpp"

namespace qdos::cli {

/// From load_source, for a run that has not come far enough.
struct NoTableYet : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Whether load_source is the reader for `path`: a folder, a run of a study, a run's
/// resolved.yaml, an HDF5 file, or a name ending in .h5.
bool is_run_source(const std::filesystem::path& path);

/// The table of a run folder, a dos.h5 or one run of a study. A run that is still under way gives
/// the interim table of its last checkpoint, with table.finished false and a warning on stderr.
/// Safe while a job runs.
io::StoredRun load_source(const std::filesystem::path& path);

/// Throws std::invalid_argument unless the table has Ω(E, M).
void require_joint(const levels::LevelTable& table, const std::string& name);

std::unique_ptr<methods::Method> method_for(const io::RunInput& input);
/// Gives the method the ledger of a checkpoint from this folder, and frees its bytes.
void load_ledger(methods::Method& method, io::RunState& state, const io::RunFolder& folder);
/// Why the method has given up, if it has.
std::optional<std::string> failure_of(const methods::Method& method);
/// What dos.h5 holds for a run's own result.
io::StoredRun dos_contents(const io::RunInput& input, methods::Result result);

}  // namespace qdos::cli
