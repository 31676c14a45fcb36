// From the levels of a closed form to the model's table.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods::exact {

/// The model's couplings are all equal, and it has no field. `found` has the energies of J = 1, by
/// rising energy; so do its bins, unless the range is long and they are the model's own.
levels::LevelTable make_table(const model::Model& model, std::vector<levels::Level> found);

}  // namespace qdos::methods::exact
