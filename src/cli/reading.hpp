// Tells the user how their edge list was understood.
#pragma once

#include "cli/messages.hpp"
#include "io/input/input.hpp"

namespace qdos::cli {

inline void report_reading(const io::Input& input) {
  if (!input.reading) return;
  note(input.reading->summary);
  for (const std::string& line : input.reading->notes) note(line);
  for (const std::string& line : input.reading->warnings) warn(line);
}

}  // namespace qdos::cli
