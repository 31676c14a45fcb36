// What the methods share when they turn a model's tallies into a level table.
#pragma once

#include <cstdint>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "qdos/model/model.hpp"

namespace qdos::methods {

levels::System system_of(const model::Model& model);

/// Bins are tallied in narrower cells, about 32 to the energy of a flip, which become their parts.
/// A bin that is a single energy is one cell.
int cells_per_bin(const model::Model& model);

/// The level made of these parts, whose shares may come in any scale. Leaves ln_omega at 0.
levels::Level level_from_parts(std::int64_t bin, std::vector<levels::Part> parts);

}  // namespace qdos::methods
