// Fixed groups of spins that strong bonds hold together and weak ones tie to the rest.
//
// Where couplings differ widely, the low levels differ by flips of such groups. Single flips link
// them only by way of far higher cells, from which the way back is too rare to be seen. Like a
// single flip, that of a fixed group is undone by itself, so a snapshot may count both alike.
#pragma once

#include <vector>

#include "qdos/model/model.hpp"

namespace qdos::methods::how {

/// A field is a bond to a further site, whose spin is always up.
struct GraphBond {
  int i;
  int j;
  model::Energy coupling;
};

/// The bonds that leave each group, fields included. None has a larger Σ|J| than the strongest spin
/// has.
std::vector<std::vector<GraphBond>> tight_clusters(const model::Model& model,
                                                   std::vector<GraphBond> bonds);

}  // namespace qdos::methods::how
