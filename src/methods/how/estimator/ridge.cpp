#include "methods/how/estimator/ridge.hpp"

#include <algorithm>

#include "methods/how/estimator/hull.hpp"

namespace qdos::methods::how {

std::vector<double> ridge_of(const Grid& grid, const Estimate& estimate, Extent range) {
  std::vector<double> ridge(estimate.size(), ln_zero);
  if (range.width() <= 0) return ridge;
  const Span cells{grid.of(range.low), grid.of(range.high)};
  const Hull hull(grid, estimate);
  const int half = 3 * grid.even().reach() / 2;
  const int last = estimate.size() - 1;
  for (int cell = cells.first; cell <= std::min(cells.last, last); ++cell) {
    const double slope = hull.beta(cell) * grid.even().scale().width();
    for (int other = std::max(0, cell - half); other <= std::min(cell + half, last); ++other) {
      if (!estimate.seen(other)) continue;
      ridge[cell] = std::max(ridge[cell], estimate.ln_omega[other] + slope * (cell - other));
    }
  }
  return ridge;
}

}  // namespace qdos::methods::how
