// Ground states that only the last digits of an edge list's numbers tell apart.
#pragma once

#include "model/spec.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

/// `ground`, whose degeneracy is that of the table's lowest line. Where rounding has left other
/// lines too close to tell from that one, it counts them all, and its error reaches down to the
/// fewest states that can share an energy. `spec` is in Convention::qdos.
levels::Ground with_near_ties(const model::Spec& spec, const levels::LevelTable& table,
                              levels::Ground ground);

}  // namespace qdos::methods
