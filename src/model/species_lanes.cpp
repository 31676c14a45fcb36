#include <algorithm>
#include <map>

#include "model/species_kernels.hpp"

namespace qdos::model {

namespace {

using Table = SpeciesLanes::Table;

/// None if two pairs with different energies have one place in it.
std::optional<Table> table_of(const Species& species, const Species::Link& link, const Table& keys,
                              Energy least) {
  Table table;
  table.entries.fill(-1);
  for (int a = 0; a < species.states(); ++a) {
    for (int b = 0; b < species.states(); ++b) {
      const auto energy = static_cast<std::int8_t>(species.row(link, a)[b] - least);
      std::int8_t& entry = table.entries[(keys.entries[a] - b) & (SpeciesLanes::table_size - 1)];
      if (entry >= 0 && entry != energy) return std::nullopt;
      entry = energy;
    }
  }
  return table;
}

}  // namespace

std::optional<SpeciesLanes> SpeciesLanes::of(const Species& species,
                                             const std::vector<int>& order) {
  const int count = species.states();
  const Species::Range range = species.range();
  if (!species.fixed().exact_levels || count > table_size ||
      range.flip > LaneThresholds<std::int8_t>::most_rise) {
    return std::nullopt;
  }
  SpeciesLanes lanes{count, range.lowest, std::vector<int>(order.size())};
  for (int place = 0; const int site : order) lanes.places[site] = place++;
  for (int state = 0; state < count; ++state) {
    lanes.keys.entries[state] = static_cast<std::int8_t>(count <= 4 ? 4 * state : state);
  }
  for (int k = 0; std::int8_t & shift : lanes.shifts) {
    shift = static_cast<std::int8_t>(1 + k++ % (count - 1));
  }
  std::map<int, std::uint32_t> known;
  for (const int site : order) {
    Site& own = lanes.sites.emplace_back();
    const std::span energies(species.own(site), count);
    const Energy least = std::ranges::min(energies);
    for (int state = 0; state < count; ++state) {
      own.own.entries.at(state) = static_cast<std::int8_t>(energies[state] - least);
    }
    own.first = lanes.links.size();
    for (const Species::Link& link : species.links(site)) {
      const auto [entry, is_new] = known.try_emplace(link.table, lanes.tables.size());
      if (is_new) {
        const std::span all(species.row(link, 0), static_cast<std::size_t>(count) * count);
        const auto table = table_of(species, link, lanes.keys, std::ranges::min(all));
        if (!table) return std::nullopt;
        lanes.tables.push_back(*table);
      }
      lanes.links.push_back({static_cast<std::uint32_t>(lanes.places[link.site]), entry->second});
    }
    own.end = lanes.links.size();
  }
  return lanes;
}

}  // namespace qdos::model
