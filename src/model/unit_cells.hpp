// The lattices that have a name.
#pragma once

#include <vector>

#include "model/spec.hpp"

namespace qdos::model {

std::vector<UnitCell> named_cells();

}  // namespace qdos::model
