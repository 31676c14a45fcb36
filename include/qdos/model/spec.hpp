// A model as the user states it: H = Σ J (1 - s s') over distinct pairs.
#pragma once

#include <vector>

namespace qdos::model {

enum class Interaction { short_range, long_range, edge_list };

/// A coupling between two different spins, counted from 0. No pair appears twice.
struct Bond {
  int i = 0;
  int j = 0;
  double coupling = 0;
};

struct Spec {
  Interaction interaction = Interaction::short_range;
  double alpha = 0;  ///< J = 1/r^alpha, r the minimum-image distance; long-range only.
  int dimension = 1;
  int size = 0;               ///< Side L of the periodic lattice; for an edge list, N itself.
  int bins_per_flip = 4;      ///< The paper's ξ; unused where the levels are exact.
  std::vector<Bond> bonds{};  ///< Edge list only.

  [[nodiscard]] int spins() const {
    int count = 1;
    for (int axis = 0; axis < dimension; ++axis) count *= size;
    return count;
  }
};

constexpr int max_spins = 1'000'000;
constexpr int max_bins_per_flip = 64;

}  // namespace qdos::model
