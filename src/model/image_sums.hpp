// Power-law couplings summed over all periodic images.
#pragma once

#include <vector>

#include "model/lattice.hpp"

namespace qdos::model {

/// By displacement r, the sum of |r + nL|^-alpha over all whole n along the periodic axes; 0 for
/// r = 0. alpha must exceed the number of those axes. Each sum is good to 1e-15 of itself, or to
/// 1e-19 of the nearest neighbour's, and displacements that are alike by symmetry get equal bits.
std::vector<long double> image_sums(const Lattice& lattice, double alpha);

}  // namespace qdos::model
