#include "methods/how/walkers/regular_graph.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "methods/how/walkers/graph_moves.hpp"
#include "model/lattice.hpp"

namespace qdos::methods::how {

namespace {

/// With odd loops, the top of the spectrum may be a glass. With this many bonds, the thermal range
/// ends at a β well short of that.
constexpr int least_bonds_with_odd_loops = 1000;

bool has_equal_sites(const model::Model& model) {
  const std::size_t degree = model.neighbours(0).size();
  if (degree == 0 || degree % 2 != 0 || degree / 2 > model::max_dimension) return false;
  const auto is_unit = [](const model::Neighbour& other) { return std::abs(other.coupling) == 1; };
  for (int site = 0; site < model.spins(); ++site) {
    const auto neighbours = model.neighbours(site);
    if (neighbours.size() != degree || !std::ranges::all_of(neighbours, is_unit)) return false;
  }
  return true;
}

/// From site 0, in bonds; -1 where no path leads.
std::vector<int> distances(const model::Model& model) {
  std::vector<int> found(model.spins(), -1);
  found[0] = 0;
  std::vector<int> queue{0};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int site = queue[next];
    for (const model::Neighbour& other : model.neighbours(site)) {
      if (found[other.site] >= 0) continue;
      found[other.site] = found[site] + 1;
      queue.push_back(other.site);
    }
  }
  return found;
}

std::vector<int> round_the_ring(const model::Model& model) {
  std::vector<int> sites{0, model.neighbours(0)[0].site};
  while (std::ssize(sites) < model.spins()) {
    const auto neighbours = model.neighbours(sites.back());
    sites.push_back(neighbours[neighbours[0].site == sites.end()[-2] ? 1 : 0].site);
  }
  return sites;
}

}  // namespace

std::optional<RegularGraph> as_regular_graph(const model::Model& model, EnergyRange range) {
  const std::optional<model::GroundStates>& ground = model.ground();
  if (!ground || !model.exact_levels() || !model.symmetries().inversion ||
      !has_equal_sites(model)) {
    return std::nullopt;
  }
  RegularGraph graph{static_cast<int>(model.neighbours(0).size() / 2),
                     0,
                     ground->state,
                     {},
                     std::vector<int>(model.spins())};
  std::iota(graph.sites.begin(), graph.sites.end(), 0);
  const auto stagger = [&](const auto& is_odd) {
    graph.staggered = model::pack_spins(
        model.spins(), [&](int site) { return graph.is_inverted(site) != is_odd(site); });
  };

  const model::Spec& spec = model.spec();
  if (spec.interaction == model::Interaction::short_range &&
      spec.periodic_axes() == spec.dimension) {
    const model::Lattice lattice(spec);
    graph.side = std::max({lattice.side(0), lattice.side(1), lattice.side(2)});
    stagger([&](int site) { return lattice.colour(site) != 0; });
    return graph;
  }

  const std::vector<int> steps = distances(model);
  if (std::ranges::min(steps) < 0) return std::nullopt;
  graph.side = std::ranges::max(steps);
  stagger([&](int site) { return steps[site] % 2 != 0; });
  if (graph.dimension == 1) {
    graph.sites = round_the_ring(model);
    return graph;
  }
  const Graph bonds(model, true);
  const bool bipartite = std::ranges::all_of(
      bonds.bonds(), [&](const GraphBond& bond) { return steps[bond.i] != steps[bond.j]; });
  const bool warm =
      range == EnergyRange::thermal && std::ssize(bonds.bonds()) >= least_bonds_with_odd_loops;
  if (!bonds.borders().empty() || !(bipartite || warm)) return std::nullopt;
  return graph;
}

}  // namespace qdos::methods::how
