// Which cells the next round counts in.
#pragma once

#include "methods/how/schedule/sketch.hpp"

namespace qdos::methods::how {

/// The most that β × the width of a cell should be, where β is the slope of the yardstick's hull.
/// Lumping a cell's states then costs about 0.01 in S.
constexpr double most_coarseness = 0.6;

/// Whether the target is loose enough for blocks, which can move ln Ω by 0.01.
inline bool pools_cells(const Problem& problem) { return problem.settings.target_error >= 0.04; }

Blocks blocks_for(const Problem& problem, const Grid& grid);

Layout layout_for(const Problem& problem, const Sketch& sketch, const Hull& yardstick);

}  // namespace qdos::methods::how
