// A model that vector lanes can walk, as the ferromagnet that they see.
#pragma once

#include <optional>
#include <vector>

#include "qdos/methods/settings.hpp"
#include "qdos/model/model.hpp"

namespace qdos::methods::how {

/// A connected graph with no field and no frustration, whose bonds are all equally strong and whose
/// sites all have 2, 4 or 6 of them. Lanes hold each spin relative to its sign in a ground state.
struct RegularGraph {
  int dimension = 1;  ///< Half the bonds of a site.
  int side = 0;       ///< The length of the largest domain.
  model::PackedSpins ground;
  /// The ground state with every other spin inverted: the highest state, if the graph is bipartite.
  model::PackedSpins staggered;
  /// The site in each of a lane's places. On a ring they follow the ring.
  std::vector<int> sites;

  [[nodiscard]] bool is_inverted(int site) const { return model::is_down(ground, site); }
  [[nodiscard]] bool is_odd(int site) const {
    return model::is_down(staggered, site) != is_inverted(site);
  }
};

/// None if the model is not such a graph, or if its range needs moves that lanes do not have.
std::optional<RegularGraph> as_regular_graph(const model::Model& model, EnergyRange range);

}  // namespace qdos::methods::how
