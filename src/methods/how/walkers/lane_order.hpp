// The sites of a graph in the order in which lanes sweep them.
#pragma once

#include <algorithm>
#include <vector>

#include "methods/how/walkers/graph_moves.hpp"

namespace qdos::methods::how {

/// By site. No two neighbours have the same.
std::vector<int> greedy_colours(int sites, const auto& neighbours_of) {
  std::vector<int> colours(sites, -1);
  for (int site = 0; site < sites; ++site) {
    int colour = 0;
    const auto taken = [&](const auto& other) { return colours[other.site] == colour; };
    while (std::ranges::any_of(neighbours_of(site), taken)) ++colour;
    colours[site] = colour;
  }
  return colours;
}

/// Neighbours lie far apart in it, so that no flip waits for the one before.
struct LaneOrder {
  /// Places whose sites have the same field, and lie on the same sublattice of any mirror.
  struct Run {
    int first = 0;
    int end = 0;
    Energy field = 0;
    int stagger = 0;
  };

  LaneOrder(const model::Model& model, const Graph& graph);

  std::vector<int> sites;   ///< By place.
  std::vector<int> places;  ///< By site.
  std::vector<Run> runs;
};

}  // namespace qdos::methods::how
