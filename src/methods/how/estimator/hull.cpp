#include "methods/how/estimator/hull.hpp"

#include <algorithm>
#include <cmath>

namespace qdos::methods::how {

Hull::Hull(const Grid& grid, const Estimate& estimate) : grid_(grid) {
  for (int cell = 0; cell < estimate.size(); ++cell) {
    if (!estimate.seen(cell)) continue;
    const Edge next{cell, grid.lower_edge(cell), estimate.ln_omega[cell], 0};
    while (!edges_.empty()) {
      Edge& last = edges_.back();
      last.slope = (next.ln_omega - last.ln_omega) / static_cast<double>(next.energy - last.energy);
      if (edges_.size() == 1 || last.slope < edges_[edges_.size() - 2].slope) break;
      edges_.pop_back();
    }
    edges_.push_back(next);
  }
  if (edges_.size() > 1) edges_.pop_back();
}

const Hull::Edge& Hull::edge_at(int cell) const {
  return *--std::ranges::upper_bound(edges_.begin() + 1, edges_.end(), cell, {}, &Edge::first_cell);
}

double Hull::beta(int cell) const {
  // Rounded, so that the last bits of the fit cannot steer a walk.
  constexpr int bits = 12;
  int exponent = 0;
  const double whole = std::round(std::ldexp(std::frexp(edge_at(cell).slope, &exponent), bits));
  return std::ldexp(whole, exponent - bits);
}

double Hull::ln_omega(int cell) const {
  const Edge& edge = edge_at(cell);
  return edge.ln_omega + edge.slope * static_cast<double>(grid_.lower_edge(cell) - edge.energy);
}

}  // namespace qdos::methods::how
