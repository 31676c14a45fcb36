// The line along the tops of the bands of ln Ω, between which lie its troughs.
//
// Among n down spins, a walker needs some n flips to get from a trough to a band, and no cluster
// move is accepted while its weights favour the trough. So on a large lattice, troughs get
// only a little extra weight, and the deep ones are left out.
#pragma once

#include <vector>

#include "methods/how/estimator/hull.hpp"

namespace qdos::methods::how {

/// By cell: the highest ln Ω within a flip and a half, carried here along the slope of the hull.
/// It is -∞ outside the range, and everywhere if that has no width.
std::vector<double> ridge_of(const Grid& grid, const Estimate& estimate, const Hull& hull,
                             Extent range);

/// The fit can put a cell that has had a handful of visits e^10 too high. It would then pass for
/// the ridge, and its weight would bar the walkers who could correct it. So within the range, such
/// a cell is kept as far below the others' ridge as its lack of visits shows, less a margin.
void cap_scarce_cells(const Grid& grid, const Counts& counts, Extent range, Estimate& estimate);

}  // namespace qdos::methods::how
