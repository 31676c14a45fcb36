// The constant that sampling leaves open in ln Ω.
#pragma once

#include "model/model.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

/// Fixes the constant of a table and of each of its deviations, then sets its errors and closure.
/// Unless the anchor is `total`, the first level must hold the model's ground states alone.
void anchor_table(levels::LevelTable& table, levels::Anchor anchor, const model::Model& model);

}  // namespace qdos::methods
