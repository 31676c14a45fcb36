// Where the runs of an input go.
#pragma once

#include <filesystem>

#include "cli/arguments.hpp"
#include "cli/folders.hpp"
#include "io/input/input.hpp"

namespace qdos::cli {

constexpr Flag output_flag{"output", "DIR",
                           "the run folder (default: the input's `output`, or runs/NAME)"};

inline io::RunFolder output_folder(const Arguments& arguments, const io::Input& input) {
  const std::filesystem::path file = arguments.operands().front();
  return {arguments.text("output").value_or(input.output.value_or("runs" / file.stem()))};
}

/// `run` is one of input.runs.
inline io::RunFolder folder_of(const Arguments& arguments, const io::Input& input,
                               const io::RunInput& run) {
  const io::RunFolder output = output_folder(arguments, input);
  return input.size_list ? size_folder(output.path, run.model.spins()) : output;
}

}  // namespace qdos::cli
