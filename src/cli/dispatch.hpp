// From the words of a command line to an exit code.
#pragma once

#include <string>
#include <vector>

namespace qdos::cli {

/// Runs the command that `words` name, and reports any error on stderr.
int dispatch(const std::vector<std::string>& words);

}  // namespace qdos::cli
