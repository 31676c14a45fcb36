#include "methods/how/walkers/pooling.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <tuple>
#include <utility>

namespace qdos::methods::how {

namespace {

/// The indices of the results that belong together.
std::vector<std::vector<std::size_t>> groups_of(const std::vector<task::Bytes>& results) {
  std::vector<std::vector<std::size_t>> groups;
  std::map<std::tuple<int, std::int64_t, int, int>, std::size_t> places;
  for (std::size_t k = 0; k < results.size(); ++k) {
    Walk head;
    task::Reader reader(results[k]);
    Walk::head_fields(reader, head);
    const auto [place, fresh] = places.try_emplace(
        {head.replica, head.steps, head.cells.first, head.cells.last}, groups.size());
    if (fresh) groups.emplace_back();
    groups[place->second].push_back(k);
  }
  return groups;
}

Walk pool(const model::Model& model, const std::vector<task::Bytes>& results,
          const std::vector<std::size_t>& group) {
  auto pooled = task::unpack<Walk>(results[group[0]]);
  if (group.size() == 1) return pooled;
  Tally tally(pooled.cells.first, pooled.cells.last, Grid(model, pooled.layout).reach(),
              pooled.tally);
  for (std::size_t k = 1; k < group.size(); ++k) {
    auto walk = task::unpack<Walk>(results[group[k]]);
    tally.add(walk.tally);
    pooled.cost += walk.cost;
    pooled.ends.include(walk.ends);
    std::ranges::move(walk.walkers, std::back_inserter(pooled.walkers));
  }
  pooled.tally = tally.pack();
  return pooled;
}

}  // namespace

std::vector<Walk> pool_walks(const model::Model& model, const std::vector<task::Bytes>& results) {
  std::vector<Walk> walks;
  for (const auto& group : groups_of(results)) walks.push_back(pool(model, results, group));
  return walks;
}

void condense_walks(const model::Model& model, std::vector<task::Bytes>& results) {
  std::vector<task::Bytes> condensed;
  for (const auto& group : groups_of(results)) {
    condensed.push_back(group.size() == 1 ? std::move(results[group[0]])
                                          : task::pack(pool(model, results, group)));
    for (const std::size_t k : group) results[k] = task::Bytes();
  }
  results = std::move(condensed);
}

}  // namespace qdos::methods::how
