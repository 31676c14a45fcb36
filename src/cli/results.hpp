// The files and the closing words of a finished run or merge.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/store/run_folder.hpp"
#include "io/store/stored_run.hpp"
#include "qdos/thermo/curve.hpp"

namespace qdos::cli {

/// Throws std::invalid_argument if the folder holds a file of results.
void refuse_to_overwrite(const io::RunFolder& folder);

void write_resolved_input(const io::RunFolder& folder, const io::RunInput& input);

/// Writes dos.h5, methods.txt and the CSV files, and sums them up on stderr. Without `curves`,
/// computes those that the input asks for.
void write_results(const io::RunFolder& folder, const io::StoredRun& contents,
                   std::optional<std::vector<thermo::Curve>> curves = {});

/// Set if the sum of all states misses 2^N by more than its errors allow.
std::optional<std::string> closure_warning(const levels::LevelTable& table);

}  // namespace qdos::cli
