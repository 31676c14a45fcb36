#include "methods/how/estimator/balance.hpp"

#include <algorithm>

namespace qdos::methods::how {

Balance::Balance(const Counts& counts, double tilt)
    : counts_(counts), tilt_(tilt), scales_(counts.size(), 1) {
  const double most_scale = counts.leeway();
  const int half = counts.reach();
  std::vector<double> visits_below{0};
  std::vector<int> visited_below{0};
  for (int cell = 0; cell < counts.size(); ++cell) {
    visits_below.push_back(visits_below.back() + counts.visits(cell, tilt));
    visited_below.push_back(visited_below.back() + static_cast<int>(counts.visits(cell) > 0));
  }
  for (int cell = 0; cell < counts.size(); ++cell) {
    if (counts.visits(cell) == 0) continue;
    const int first = std::max(0, cell - half);
    const int end = std::min(counts.size(), cell + half + 1);
    const double mean =
        (visits_below[end] - visits_below[first]) / (visited_below[end] - visited_below[first]);
    scales_[cell] = std::clamp(mean / counts.visits(cell, tilt), 1 / most_scale, most_scale);
  }
}

}  // namespace qdos::methods::how
