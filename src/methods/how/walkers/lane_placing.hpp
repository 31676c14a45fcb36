// How the lanes of a walk come by their first states: each from the lane before it.
//
// A state that is quenched into a narrow window has walls around the lattice, which take many
// cluster moves to remove. This way each lane has the benefit of all the moves before it.
#pragma once

#include "methods/how/walkers/graph_moves.hpp"

namespace qdos::methods::how {

/// Of cluster moves that a lane's placing takes as long as, on average.
constexpr double moves_to_place_lane = 4;

/// Takes a state to a walker's window, or close to it. A state that is not `near` may be at any
/// temperature.
void anneal_into(GraphState& state, bool near, const Walker& walker, const Weights& weights,
                 GraphMoves& moves, task::Random& random);

}  // namespace qdos::methods::how
