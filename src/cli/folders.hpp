// A folder is that of one run, or holds a list of sizes in subfolders.
#pragma once

#include <filesystem>
#include <vector>

#include "io/store/run_folder.hpp"

namespace qdos::cli {

/// Whether it has a checkpoint, sound or not.
bool has_checkpoint(const io::RunFolder& folder);
/// Whether a run or a merge has left anything in the folder itself.
bool has_begun(const io::RunFolder& folder);

/// The subfolder N<spins> in which a list of sizes runs one of them.
io::RunFolder size_folder(const std::filesystem::path& parent, int spins);
/// Those that have begun, by rising N.
std::vector<io::RunFolder> size_folders(const std::filesystem::path& parent);

/// For a new run or a merge. Throws std::invalid_argument if the folder holds a list of sizes.
void refuse_folder_of_sizes(const io::RunFolder& folder);

/// Likewise if it holds a study.
void refuse_study(const io::RunFolder& folder);

}  // namespace qdos::cli
