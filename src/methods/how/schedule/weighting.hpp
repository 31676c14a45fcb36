// The weights and the temperatures that a window's walkers are given.
#pragma once

#include <vector>

#include "methods/how/schedule/windows.hpp"

namespace qdos::methods::how {

/// The arguments must outlive it.
class Weighting {
 public:
  Weighting(const Problem& problem, const Grid& grid, const Estimate& estimate);

  /// Whether a cell adds nothing to its bin, nor to the states below it, nor lies on the way to a
  /// rarer bin of the range; or whether it lies deep in a trough. Such cells are not sought out.
  /// One can hold two kinds of state that no short path joins, such as a compact cluster and one
  /// spin fewer spread evenly, and would trap a walker.
  [[nodiscard]] bool negligible(int cell) const {
    return estimate_.ln_omega[cell] <= floors_[cell];
  }
  /// Weights, from wall to wall, that give the cells of the core equal time. `smooth` ones follow
  /// the hull instead. They seek out no rare cell, but neither can a wrong guess trap a walker.
  [[nodiscard]] std::vector<float> ln_weights(const Window& window, bool smooth = false) const;
  /// As Walker::betas.
  [[nodiscard]] std::vector<double> betas(const Window& window) const;
  /// As Window::acceptance, for a model of so many spins.
  [[nodiscard]] double acceptance(const Window& window, const Counts& counts, int spins) const;

 private:
  const WalkerKind& walkers_;
  const Grid& grid_;
  bool lanes_;
  const Estimate& estimate_;
  Hull hull_;
  std::vector<double> floors_;  // By cell.
};

}  // namespace qdos::methods::how
