#include "methods/transfer/traversals.hpp"

#include <algorithm>

namespace qdos::methods::transfer {
namespace {

/// Lists spins in the order in which they are first met.
class Encounters {
 public:
  explicit Encounters(const Graph& graph) : graph_(graph), met_(graph.spins()) {}

  void meet(int spin) {
    if (!met_[spin]) spins.push_back(spin);
    met_[spin] = true;
  }
  void meet_neighbours(int spin) {
    for (const model::Neighbour& neighbour : graph_.neighbours[spin]) meet(neighbour.site);
  }

  std::vector<int> spins;

 private:
  const Graph& graph_;
  std::vector<bool> met_;
};

}  // namespace

std::vector<int> by_distance(const Graph& graph, int root) {
  Encounters met(graph);
  met.meet(root);
  for (std::size_t k = 0; k < met.spins.size(); ++k) met.meet_neighbours(met.spins[k]);
  return met.spins;
}

std::vector<int> by_branches(const Graph& graph, int root) {
  Encounters met(graph);
  met.meet(root);
  // The tree goes by places in that list. The branches of k start from first[k] to first[k + 1].
  std::vector<std::size_t> first{1};
  for (std::size_t k = 0; k < met.spins.size(); ++k) {
    met.meet_neighbours(met.spins[k]);
    first.push_back(met.spins.size());
  }
  std::vector<int> sizes(met.spins.size(), 1);
  for (std::size_t k = sizes.size(); k-- > 0;) {
    for (std::size_t branch = first[k]; branch < first[k + 1]; ++branch) sizes[k] += sizes[branch];
  }
  std::vector<int> order;
  for (std::vector<std::size_t> stack{0}; !stack.empty();) {
    const std::size_t k = stack.back();
    stack.pop_back();
    order.push_back(met.spins[k]);
    const auto bottom = std::ssize(stack);
    for (std::size_t branch = first[k]; branch < first[k + 1]; ++branch) stack.push_back(branch);
    std::stable_sort(stack.begin() + bottom, stack.end(),
                     [&](std::size_t a, std::size_t b) { return sizes[a] > sizes[b]; });
  }
  std::ranges::reverse(order);
  return order;
}

std::vector<int> backward(const Graph& graph, const std::vector<int>& order) {
  Encounters met(graph);
  for (const int spin : order) {
    met.meet(spin);
    met.meet_neighbours(spin);
  }
  return {met.spins.rbegin(), met.spins.rend()};
}

}  // namespace qdos::methods::transfer
