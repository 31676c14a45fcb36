#include "methods/how/estimator/hull.hpp"

#include <algorithm>
#include <cmath>

namespace qdos::methods::how {

Hull::Hull(const Grid& grid, const Estimate& estimate) : grid_(grid) {
  const auto slope_to = [&](const Edge& from, int cell) {
    return (estimate.ln_omega[cell] - from.ln_omega) /
           static_cast<double>(grid.lower_edge(cell) - grid.lower_edge(from.first_cell));
  };
  for (int cell = 0; cell < estimate.size(); ++cell) {
    if (!estimate.seen(cell)) continue;
    while (edges_.size() > 1 && slope_to(edges_.back(), cell) >= edges_[edges_.size() - 2].slope) {
      edges_.pop_back();
    }
    if (!edges_.empty()) edges_.back().slope = slope_to(edges_.back(), cell);
    edges_.push_back({cell, estimate.ln_omega[cell], 0});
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
  const Energy run = grid_.lower_edge(cell) - grid_.lower_edge(edge.first_cell);
  return edge.ln_omega + edge.slope * static_cast<double>(run);
}

}  // namespace qdos::methods::how
