#include "methods/how/walkers/tight_clusters.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

#include "qdos/task/random.hpp"

namespace qdos::methods::how {

namespace {

/// A group is tight while its ties to the rest sum to no more than this many of its weakest link.
constexpr int most_ties = 3;

/// For each bond, a sum of random numbers over the loops through it, one loop for each bond outside
/// a spanning forest. It is 0 for a bridge, and the same for two bonds that cut the graph together.
std::vector<std::uint64_t> loop_marks(int spins, const std::vector<GraphBond>& bonds) {
  std::vector<std::vector<std::size_t>> bonds_at(spins);
  for (std::size_t k = 0; k < bonds.size(); ++k) {
    for (const int site : {bonds[k].i, bonds[k].j}) bonds_at[site].push_back(k);
  }
  const std::size_t none = bonds.size();
  std::vector<std::optional<std::size_t>> bond_to_parent(spins);
  std::vector<int> order;
  for (int root = 0; root < spins; ++root) {
    if (bond_to_parent[root]) continue;
    bond_to_parent[root] = none;
    order.push_back(root);
    for (std::size_t next = order.size() - 1; next < order.size(); ++next) {
      for (const std::size_t k : bonds_at[order[next]]) {
        const int other = bonds[k].i + bonds[k].j - order[next];
        if (bond_to_parent[other]) continue;
        bond_to_parent[other] = k;
        order.push_back(other);
      }
    }
  }

  task::Random random(0, {});
  std::vector<std::uint64_t> marks(bonds.size() + 1);
  for (std::size_t k = 0; k < bonds.size(); ++k) {
    if (bond_to_parent[bonds[k].i] != k && bond_to_parent[bonds[k].j] != k)
      marks[k] = random.next();
  }
  // Each loop that enters a site leaves it, so the marks there add up to 0.
  for (auto site = order.rbegin(); site != order.rend(); ++site) {
    std::uint64_t sum = 0;
    for (const std::size_t k : bonds_at[*site]) sum ^= marks[k];
    marks[bond_to_parent[*site].value_or(none)] = sum;
  }
  marks.pop_back();
  return marks;
}

/// Otherwise it would depend on the numbering of the spins whether a bottleneck ends a group.
std::vector<GraphBond> with_bottlenecks_last(int spins, const std::vector<GraphBond>& bonds) {
  const std::vector<std::uint64_t> marks = loop_marks(spins, bonds);
  std::vector<std::uint64_t> sorted = marks;
  std::ranges::sort(sorted);
  std::array<std::vector<GraphBond>, 3> kinds;
  for (std::size_t k = 0; k < bonds.size(); ++k) {
    const auto [first, end] = std::equal_range(sorted.begin(), sorted.end(), marks[k]);
    kinds[marks[k] == 0 ? 2 : end - first > 1 ? 1 : 0].push_back(bonds[k]);
  }
  for (const int kind : {1, 2})
    kinds[0].insert(kinds[0].end(), kinds[kind].begin(), kinds[kind].end());
  return std::move(kinds[0]);
}

}  // namespace

// The groups are those that form as bonds are added from the strongest down.
std::vector<std::vector<GraphBond>> tight_clusters(const model::Model& model,
                                                   std::vector<GraphBond> bonds) {
  const auto strength = [](const GraphBond& bond) { return std::abs(bond.coupling); };
  bonds = with_bottlenecks_last(model.spins(), bonds);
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
