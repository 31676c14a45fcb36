#include "methods/how/estimator/ridge.hpp"

#include <algorithm>

namespace qdos::methods::how {

std::vector<double> ridge_of(const Grid& grid, const Estimate& estimate, const Hull& hull,
                             Extent range) {
  std::vector<double> ridge(estimate.size(), ln_zero);
  Span cells = cells_within(grid, range);
  cells.last = std::min(cells.last, estimate.size() - 1);
  if (cells.size() <= 0) return ridge;
  const int half = 3 * grid.even().reach() / 2;
  std::vector<double> padded(estimate.size() + 2 * half, ln_zero);
  for (int cell = 0; cell < estimate.size(); ++cell) {
    if (estimate.seen(cell)) padded[half + cell] = estimate.ln_omega[cell];
  }
  std::vector<double> slopes(estimate.size());
  for (int cell = cells.first; cell <= cells.last; ++cell) {
    slopes[cell] = hull.beta(cell) * grid.even().scale().width();
  }
  for (int offset = -half; offset <= half; ++offset) {
    for (int cell = cells.first; cell <= cells.last; ++cell) {
      const double carried = padded[half + cell + offset] - slopes[cell] * offset;
      ridge[cell] = std::max(ridge[cell], carried);
    }
  }
  return ridge;
}

}  // namespace qdos::methods::how
