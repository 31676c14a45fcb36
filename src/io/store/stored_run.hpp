// dos.h5: a level table with all that is known of where it came from.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "io/input/input.hpp"
#include "io/store/storage.hpp"
#include "methods/method.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::io {

struct StoredRun {
  RunInput input;  ///< After a merge, that of the first run.
  levels::LevelTable table;
  std::vector<methods::WindowReport> windows{};
  std::vector<std::uint64_t> seeds{};   ///< Of every run in the table; none for exact methods.
  int format = table_format_version;    ///< Of the file that was read. Writing ignores it.
  std::vector<task::Check> evidence{};  ///< Of equilibrium; from `how` alone.
};

/// Whole or not at all. Equal contents give equal bytes.
void write_stored_run(const std::filesystem::path& path, const StoredRun& contents);

/// Throws std::invalid_argument if the file is missing, damaged, foreign or of a newer format.
StoredRun read_stored_run(const std::filesystem::path& path);

}  // namespace qdos::io
