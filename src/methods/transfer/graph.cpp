#include "methods/transfer/graph.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "model/forest.hpp"

namespace qdos::methods::transfer {

using model::Energy;

Graph::Graph(const model::Model& model, bool leave_out_field) {
  for (int spin = 0; spin < model.spins(); ++spin) {
    neighbours.emplace_back(model.neighbours(spin).begin(), model.neighbours(spin).end());
    fields.push_back(model.field(spin));
  }
  if (leave_out_field && std::ranges::count(fields, fields.front()) == spins()) {
    left_out = fields.front();
    fields.assign(fields.size(), 0);
  }
  Energy common = 0;
  for (int spin = 0; spin < spins(); ++spin) {
    common = std::gcd(common, fields[spin]);
    origin += 2 * std::min<Energy>(fields[spin], 0);
    for (const model::Neighbour& neighbour : neighbours[spin]) {
      common = std::gcd(common, neighbour.coupling);
      origin += std::min<Energy>(neighbour.coupling, 0);
    }
  }
  divisor = std::max<Energy>(common, 1);
  for (int spin = 0; spin < spins(); ++spin) {
    fields[spin] /= divisor;
    for (model::Neighbour& neighbour : neighbours[spin]) neighbour.coupling /= divisor;
  }
}

bool Graph::has_field() const { return std::ranges::count(fields, 0) < spins(); }

Energy Graph::strength(int spin) const {
  Energy sum = std::abs(fields[spin]);
  for (const model::Neighbour& neighbour : neighbours[spin]) sum += std::abs(neighbour.coupling);
  return sum;
}

bool Graph::bipartite() const {
  std::vector<model::Term> opposing;
  for (int spin = 0; spin < spins(); ++spin) {
    for (const model::Neighbour& neighbour : neighbours[spin]) {
      if (neighbour.site < spin) opposing.push_back({spin, neighbour.site, -1});
    }
  }
  return !model::span_forest(spins(), opposing).frustrated;
}

Penalties penalties_of(const Graph& graph) {
  Energy twice_total = 0;
  // A flip keeps the penalty's parity if the strength of its spin is even.
  Energy stride = 2;
  for (int spin = 0; spin < graph.spins(); ++spin) {
    twice_total += graph.strength(spin) + std::abs(graph.fields[spin]);
    stride = std::gcd(stride, graph.strength(spin));
  }
  const Energy all_up = -graph.origin / (2 * graph.divisor);
  const Energy first = all_up % stride;
  return {first, stride, (twice_total / 2 - first) / stride + 1, twice_total / 2};
}

}  // namespace qdos::methods::transfer
