// The search for a good order in which to sum out the spins.
//
// A spin is *open* from the time that a neighbour is summed out until it is summed out itself. The
// sum keeps an entry for each state of the open spins, so an order costs Σ 2^open over its steps.
#pragma once

#include <optional>
#include <vector>

#include "methods/transfer/graph.hpp"

namespace qdos::methods::transfer {

/// The cheapest order that a beam search finds, if one keeps at most `max_width` spins open. The
/// search takes under a second, and less where `sweeps` sums in that order would be over soon. It
/// is a pure function of its arguments.
std::optional<std::vector<int>> find_order(const Graph& graph, int max_width, double sweeps);

}  // namespace qdos::methods::transfer
