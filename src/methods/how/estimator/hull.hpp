// The temperature that belongs to an energy, from a rough and lumpy ln Ω.
#pragma once

#include <vector>

#include "methods/how/estimator/stitch.hpp"

namespace qdos::methods::how {

/// The concave hull of ln Ω over the cells that were seen. The grid must outlive it.
class Hull {
 public:
  Hull(const Grid& grid, const Estimate& estimate);

  /// Its slope just above the cell, in inverse units of energy. It falls from cell to cell.
  [[nodiscard]] double beta(int cell) const;
  /// Its height at the cell.
  [[nodiscard]] double ln_omega(int cell) const;

 private:
  struct Edge {
    int first_cell;
    Energy energy;
    double ln_omega;
    double slope;
  };
  /// The first and the last one go on past their ends.
  [[nodiscard]] const Edge& edge_at(int cell) const;

  const Grid& grid_;
  std::vector<Edge> edges_;
};

}  // namespace qdos::methods::how
