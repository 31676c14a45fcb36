// Guesses for the cells that flips do not link both ways to the measured ones. They only steer the
// next walks, which is no small thing: too high a guess bars a cell, and too low a one traps.
#pragma once

#include <vector>

#include "methods/how/estimator/stitch.hpp"

namespace qdos::methods::how {

/// Cells that flips link both ways, with ln Ω right up to a constant for each piece.
struct Pieces {
  std::vector<int> of;  ///< By cell, a cell that names its piece.
  std::vector<double> ln_omega;
  std::vector<Link> between;  ///< Seen one way only.
};

/// Fixes the constants. The piece with the most cells counts as measured.
Estimate join_pieces(const Counts& counts, const Estimate& before, Pieces pieces);

}  // namespace qdos::methods::how
