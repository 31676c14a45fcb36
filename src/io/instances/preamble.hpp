// The lines above the rows of an instance file.
#pragma once

#include <span>

#include "io/instances/sheet.hpp"

namespace qdos::io {

/// Gives a sheet that has its rows the header: the nearest line above them that has a name for each
/// column, even if it is a comment. Notes the titles, and refuses a line that is rather a broken
/// row.
void read_preamble(std::span<const InstanceLine> above, Sheet& sheet);

}  // namespace qdos::io
