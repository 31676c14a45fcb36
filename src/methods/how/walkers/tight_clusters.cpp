#include "methods/how/walkers/tight_clusters.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <utility>

namespace qdos::methods::how {

namespace {

/// A group is tight while its ties to the rest sum to no more than this many of its weakest link.
constexpr int most_ties = 3;

}  // namespace

// The groups are those that form as bonds are added from the strongest down.
std::vector<std::vector<GraphBond>> tight_clusters(const model::Model& model,
                                                   std::vector<GraphBond> bonds) {
  const auto strength = [](const GraphBond& bond) { return std::abs(bond.coupling); };
  std::ranges::stable_sort(bonds, std::greater<>(), strength);
  std::vector<int> labels(model.spins());
  std::iota(labels.begin(), labels.end(), 0);
  std::vector<std::vector<int>> members(model.spins());
  std::vector<model::Energy> ties(model.spins());
  for (int site = 0; site < model.spins(); ++site) {
    members[site] = {site};
    ties[site] = std::abs(model.field(site));
  }
  for (const GraphBond& bond : bonds) {
    for (const int site : {bond.i, bond.j}) ties[site] += strength(bond);
  }

  std::vector<std::vector<GraphBond>> borders;
  // Listing the borders may take this many looks at a site, so that it stays a small cost.
  auto looks_left = static_cast<std::ptrdiff_t>(10'000 + 8 * labels.size());
  for (const GraphBond& link : bonds) {
    int kept = labels[link.i];
    int joining = labels[link.j];
    if (kept == joining) continue;
    if (members[kept].size() < members[joining].size()) std::swap(kept, joining);
    ties[kept] += ties[joining];
    for (const int site : members[joining]) {
      for (const model::Neighbour& other : model.neighbours(site)) {
        if (labels[other.site] == kept) ties[kept] -= 2 * std::abs(other.coupling);
      }
    }
    for (const int site : std::exchange(members[joining], {})) {
      labels[site] = kept;
      members[kept].push_back(site);
    }
    const model::Energy most = std::min(most_ties * strength(link), model.flip_energy() / 2);
    if (ties[kept] == 0 || ties[kept] > most || std::ssize(members[kept]) > looks_left) continue;
    looks_left -= std::ssize(members[kept]);
    std::vector<GraphBond>& border = borders.emplace_back();
    for (const int site : members[kept]) {
      if (model.field(site) != 0) border.push_back({site, model.spins(), model.field(site)});
      for (const model::Neighbour& other : model.neighbours(site)) {
        if (labels[other.site] != kept) border.push_back({site, other.site, other.coupling});
      }
    }
  }
  return borders;
}

}  // namespace qdos::methods::how
