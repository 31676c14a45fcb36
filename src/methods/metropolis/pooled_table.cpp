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

using thermo::Magnetization;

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

/// The cells that hold samples, with their tallies in all and for each replica.
struct Visited {
  std::vector<int> cells;
  std::vector<CellSums> total;
  std::array<std::vector<CellSums>, replicas> by_replica;
};

Visited visited_cells(const std::vector<Sampled>& ladders) {
  std::array<Histogram, replicas> histograms;
  Histogram total;
  for (const Sampled& sampled : ladders) {
    for (int r = 0; r < replicas; ++r) {
      histograms[r].add(sampled.ladder->histograms[r]);
      total.add(sampled.ladder->histograms[r]);
    }
  }
  Visited visited;
  for (int cell = lowest_connected_cell(ladders); cell < total.end(); ++cell) {
    if (total.at(cell).count == 0) continue;
    visited.cells.push_back(cell);
    visited.total.push_back(total.at(cell));
    for (int r = 0; r < replicas; ++r) visited.by_replica[r].push_back(histograms[r].at(cell));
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

Magnetization mean_of(const CellSums& tally) {
  return Magnetization{}.plus(tally.magnetization, 1 / tally.count);
}

/// What one replica's share of the error does to each cell.
struct CellChanges {
  std::vector<double> ln_omega;
  std::vector<Magnetization> magnetization;
};

CellChanges cell_changes(const Visited& visited, const Reweighting& reweighting, int replica) {
  const double share = 1 / std::sqrt(replicas * (replicas - 1.0));
  std::vector<double> count_changes;
  CellChanges changes;
  for (std::size_t k = 0; k < visited.cells.size(); ++k) {
    const CellSums& all = visited.total[k];
    const CellSums& own = visited.by_replica[replica][k];
    count_changes.push_back(share * (replicas * own.count - all.count));
    changes.magnetization.push_back(Magnetization{}.plus(
        own.magnetization.plus(mean_of(all), -own.count), share * replicas / all.count));
  }
  changes.ln_omega = reweighting.response(count_changes);
  return changes;
}

}  // namespace

levels::LevelTable pooled_table(const model::Model& model, const std::vector<Sampled>& ladders) {
  const Visited visited = visited_cells(ladders);
  std::vector<double> counts;
  counts.reserve(visited.total.size());
  for (const CellSums& tally : visited.total) counts.push_back(tally.count);
  const Reweighting reweighting(sources_of(ladders, visited), counts);
  std::array<CellChanges, replicas> of_cells;
  for (int r = 0; r < replicas; ++r) of_cells[r] = cell_changes(visited, reweighting, r);

  const Cells cells(model);
  const model::GroundStates& ground = model.ground().value();
  const bool with_moments = ladders.front().ladder->with_moments;
  levels::LevelTable table;
  table.system = system_of(model);
  table.deviations.resize(replicas);
  for (std::size_t first = 0, end = 0; first < counts.size(); first = end) {
    const int bin = cells.bin_of(visited.cells[first]);
    std::vector<levels::Part> parts;
    double sum = 0;
    for (; end < counts.size() && cells.bin_of(visited.cells[end]) == bin; ++end) {
      const CellSums& tally = visited.total[end];
      const double share = std::exp(reweighting.ln_omega(end) - reweighting.ln_omega(first));
      const Magnetization mean = mean_of(tally);
      parts.push_back({.energy = model.to_real(ground.energy) + tally.energy / tally.count,
                       .share = share,
                       .abs_m = mean.abs_m,
                       .moments = mean.moments});
      // The ground state has its cell to itself.
      if (!model.exact_levels() && visited.cells[end] != cells.of(ground.energy)) {
        set_width(parts.back(), model.to_real(cells.lower_edge(visited.cells[end])),
                  model.to_real(cells.lower_edge(visited.cells[end] + 1)));
      }
      sum += share;
    }
    levels::Level& level = table.levels.emplace_back(level_from_parts(bin, parts, with_moments));
    level.ln_omega = reweighting.ln_omega(first) + std::log(sum);
    for (int r = 0; r < replicas; ++r) {
      double& ln_omega = table.deviations[r].ln_omega.emplace_back();
      Magnetization moved;
      for (std::size_t k = first; k < end; ++k) {
        const levels::Part& part = parts[k - first];
        const double change = of_cells[r].ln_omega[k];
        ln_omega += part.share / sum * change;
        const Magnetization excess = Magnetization::of(part).plus(Magnetization::of(level), -1);
        moved = moved.plus(of_cells[r].magnetization[k].plus(excess, change), part.share / sum);
      }
      table.deviations[r].abs_m.push_back(moved.abs_m);
      if (with_moments) table.deviations[r].moments.push_back(moved.moments);
    }
  }
  const bool anchored = model.ground_known() && visited.cells.front() == cells.of(ground.energy);
  anchor_table(table, anchored ? levels::Anchor::ground : levels::Anchor::total, model);
  set_ground(table, model, ground.state, true);
  return table;
}

}  // namespace qdos::methods::metropolis
