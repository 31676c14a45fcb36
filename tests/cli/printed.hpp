// Runs a command in this process.
#pragma once

#include <iostream>
#include <sstream>
#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "support/reference.hpp"

namespace qdos::testing {

/// The CSV that it prints.
inline std::vector<Row> printed_by(const cli::Command& command,
                                   const std::vector<std::string>& words) {
  struct Capture {
    std::stringstream text;
    std::streambuf* before = std::cout.rdbuf(text.rdbuf());
    ~Capture() { std::cout.rdbuf(before); }
  } capture;
  command.run(cli::Arguments(command, words));
  return read_rows(capture.text);
}

}  // namespace qdos::testing
