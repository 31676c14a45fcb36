#include "methods/how/estimator/blocks.hpp"

#include <cmath>

namespace qdos::methods::how {

namespace {

/// At n flips above the ground state, the energy spreads over √n flips or more. With this many
/// blocks to that, the change of the slope within them costs under 0.01 in ln Ω over all.
constexpr double blocks_to_spread = 8;
/// Toward the peak of a mean field the flips shrink to nothing, and so must the blocks.
constexpr int blocks_to_peak = 16;

}  // namespace

Blocks::Blocks(Span smooth, int cells_per_flip) {
  for (int first = smooth.first;;) {
    const double spread = std::sqrt(static_cast<double>(first) * cells_per_flip);
    const int width = std::min(static_cast<int>(spread / blocks_to_spread),
                               (smooth.last - first) / blocks_to_peak);
    if (width < 2) return;
    if (edges_.empty()) edges_.push_back(first);
    edges_.push_back(first += width);
  }
}

}  // namespace qdos::methods::how
