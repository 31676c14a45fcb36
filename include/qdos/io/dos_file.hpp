// The level table of a run, from its dos.h5.
#pragma once

#include <filesystem>
#include <string>

#include "qdos/levels/level_table.hpp"

namespace qdos::io {

struct DosFile {
  levels::LevelTable table;
  std::string input;  ///< As YAML, with every default filled in.
};

/// Of any format up to this release's. Throws std::invalid_argument if the file is missing,
/// damaged, foreign or newer.
DosFile read_dos_file(const std::filesystem::path& path);

}  // namespace qdos::io
