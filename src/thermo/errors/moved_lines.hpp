// The lines that a table could stand for, in one direction of its error.
#pragma once

#include <cstddef>
#include <vector>

#include "thermo/spectrum/line.hpp"

namespace qdos::thermo {

struct MovedLines {
  std::vector<Line> lines;  ///< In the order of the table's own lines, from which they come.
  double origin = 0;        ///< Their energies count from here.
  /// Those from line i start at starts[i], and a last entry closes the list. Empty if no line was
  /// divided.
  std::vector<std::size_t> starts{};
};

}  // namespace qdos::thermo
