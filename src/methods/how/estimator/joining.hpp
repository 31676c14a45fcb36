// Guesses for the cells that flips do not link both ways to the measured ones. They only steer the
// next walks, which is no small thing: too high a guess bars a cell, and too low a one traps.
#pragma once

#include "methods/how/estimator/bulk.hpp"
#include "methods/how/estimator/stitch.hpp"

namespace qdos::methods::how {

/// Fixes the constants of pieces that flips link both ways. The one with the most cells counts as
/// measured.
Estimate join_pieces(const Counts& counts, const Estimate& before, Pieces pieces, Span banded);

}  // namespace qdos::methods::how
