// Orders of the spins that follow from the graph at once, from which the search sets out.
#pragma once

#include <vector>

#include "methods/transfer/graph.hpp"

namespace qdos::methods::transfer {

/// All spins that are joined to `root`, by rising distance from it.
std::vector<int> by_distance(const Graph& graph, int root);

/// The same spins, each after its branches of a spanning tree, and the largest branch first. On a
/// tree, that keeps at most log2 N spins open.
std::vector<int> by_branches(const Graph& graph, int root);

/// The sweep run backward: the spins that `order` opens last come first. It is about as wide.
std::vector<int> backward(const Graph& graph, const std::vector<int>& order);

}  // namespace qdos::methods::transfer
