#include "methods/how/walkers/lane_order.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace qdos::methods::how {

LaneOrder::LaneOrder(const model::Model& model, const Graph& graph)
    : sites(graph.spins()), places(graph.spins()) {
  const std::vector<int> colours =
      greedy_colours(graph.spins(), [&](int site) { return graph.neighbours(site); });
  const auto stagger = [&](int site) {
    return graph.stagger().empty() ? 0 : graph.stagger()[site];
  };
  std::iota(sites.begin(), sites.end(), 0);
  std::ranges::stable_sort(sites, {}, [&](int site) {
    return std::tuple(colours[site], graph.neighbours(site).size(), stagger(site),
                      model.field(site));
  });
  for (int place = 0; const int site : sites) {
    if (runs.empty() || runs.back().field != model.field(site) ||
        runs.back().stagger != stagger(site)) {
      runs.push_back({place, place, model.field(site), stagger(site)});
    }
    ++runs.back().end;
    places[site] = place++;
  }
}

}  // namespace qdos::methods::how
