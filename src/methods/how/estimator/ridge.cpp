#include "methods/how/estimator/ridge.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::methods::how {

namespace {

/// From this many visits on, a cell's flips say more than its visits do.
constexpr double enough_visits = 16;
/// Visits come in runs, so a cell may have had this many times fewer than its due.
constexpr double visit_margin = 4;

/// Of the most visited cell within a flip, on the side where that is less. The other side may
/// belong to a window with more steps.
double visits_of_bands(const Counts& counts, int cell) {
  double below = 0;
  double above = 0;
  for (int distance = 1; distance <= counts.reach(); ++distance) {
    if (cell >= distance) below = std::max(below, counts.visits(cell - distance));
    if (cell + distance < counts.size()) above = std::max(above, counts.visits(cell + distance));
  }
  return std::min(below, above);
}

}  // namespace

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

void cap_scarce_cells(const Grid& grid, const Counts& counts, Extent range, Estimate& estimate) {
  const Span cells = cells_within(grid, range);
  std::vector<std::pair<int, double>> depths;
  for (int cell = cells.first; cell <= std::min(cells.last, counts.size() - 1); ++cell) {
    const double visits = std::max(1.0, counts.visits(cell));
    if (!estimate.seen(cell) || visits >= enough_visits) continue;
    const double lack = visits_of_bands(counts, cell) / (visit_margin * visits);
    if (lack > 1) depths.emplace_back(cell, std::log(lack));
  }
  if (depths.empty()) return;
  Estimate others = estimate;
  for (const auto& [cell, depth] : depths) others.knowledge[cell] = Knowledge::unseen;
  // The most visited cell within a flip of any is not scarce, so this is finite at each.
  const std::vector<double> ridge = ridge_of(grid, others, Hull(grid, others), range);
  for (const auto& [cell, depth] : depths) {
    estimate.ln_omega[cell] = std::min(estimate.ln_omega[cell], ridge[cell] - depth);
  }
}

}  // namespace qdos::methods::how
