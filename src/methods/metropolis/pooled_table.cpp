#include "methods/metropolis/pooled_table.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/anchoring.hpp"
#include "methods/cells.hpp"
#include "methods/metropolis/reweighting.hpp"
#include "methods/table_building.hpp"

namespace qdos::methods::metropolis {
namespace {

/// The lowest cell that overlapping rungs connect to the hottest.
int lowest_connected_cell(const std::vector<Sampled>& ladders) {
  std::vector<const Rung*> rungs;
  for (const Sampled& sampled : ladders) {
    rungs.insert(rungs.end(), sampled.integral.rungs.begin(), sampled.integral.rungs.end());
  }
  std::ranges::sort(rungs, std::greater{}, &Rung::highest_cell);
  int lowest = rungs.front()->lowest_cell;
  for (const Rung* rung : rungs) {
    if (rung->highest_cell >= lowest) lowest = std::min(lowest, rung->lowest_cell);
  }
  return lowest;
}

/// The cells that hold samples, with their tallies.
struct Visited {
  std::vector<int> cells;
  std::vector<CellSums> total;
};

Visited visited_cells(const std::vector<Sampled>& ladders) {
  Histogram total;
  for (const Sampled& sampled : ladders) {
    for (const Histogram& histogram : sampled.ladder->histograms) total.add(histogram);
  }
  Visited visited;
  for (int cell = lowest_connected_cell(ladders); cell < total.end(); ++cell) {
    if (total.at(cell).count == 0) continue;
    visited.cells.push_back(cell);
    visited.total.push_back(total.at(cell));
  }
  return visited;
}

std::vector<Source> sources_of(const std::vector<Sampled>& ladders, const Visited& visited) {
  const std::vector<int>& cells = visited.cells;
  std::vector<Source> sources;
  for (const Sampled& sampled : ladders) {
    for (std::size_t i = 0; i < sampled.integral.rungs.size(); ++i) {
      const Rung& rung = *sampled.integral.rungs[i];
      if (rung.lowest_cell < cells.front()) continue;
      const Node& node = sampled.integral.path[i + 1];
      Source& source = sources.emplace_back();
      source.count = rung.pooled().count;
      source.first = std::ranges::lower_bound(cells, rung.lowest_cell) - cells.begin();
      source.ln_z = node.renyi + sampled.problem->ln_weight(node.energy, rung.t_prime);
      for (std::size_t k = source.first; k < cells.size() && cells[k] <= rung.highest_cell; ++k) {
        const double energy = visited.total[k].energy / visited.total[k].count;
        source.ln_weights.push_back(sampled.problem->ln_weight(energy, rung.t_prime));
      }
    }
  }
  return sources;
}

}  // namespace

levels::LevelTable pooled_table(const model::Model& model, const std::vector<Sampled>& ladders) {
  const Visited visited = visited_cells(ladders);
  std::vector<double> counts;
  counts.reserve(visited.total.size());
  for (const CellSums& tally : visited.total) counts.push_back(tally.count);
  const Reweighting reweighting(sources_of(ladders, visited), counts);

  const Cells cells(model);
  const model::GroundStates& ground = model.ground().value();
  const bool with_moments = ladders.front().ladder->with_moments;
  levels::LevelTable table;
  table.system = system_of(model);
  for (std::size_t first = 0, end = 0; first < counts.size(); first = end) {
    const int bin = cells.bin_of(visited.cells[first]);
    std::vector<levels::Part> parts;
    double sum = 0;
    for (; end < counts.size() && cells.bin_of(visited.cells[end]) == bin; ++end) {
      levels::Part& part = parts.emplace_back(
          visited.total[end].part(model, cells, visited.cells[end], model.to_real(ground.energy)));
      sum += part.share = std::exp(reweighting.ln_omega(end) - reweighting.ln_omega(first));
      // The ground state has its cell to itself.
      if (visited.cells[end] == cells.of(ground.energy)) part.below = part.above = 0;
    }
    levels::Level& level = table.levels.emplace_back(level_from_parts(bin, parts, with_moments));
    level.ln_omega = reweighting.ln_omega(first) + std::log(sum);
  }
  const bool anchored = model.ground_known() && visited.cells.front() == cells.of(ground.energy);
  anchor_table(table, anchored ? levels::Anchor::ground : levels::Anchor::total, model);
  set_ground(table, model, ground.state, true);
  levels::withhold_errors(table);
  return table;
}

}  // namespace qdos::methods::metropolis
