#include "methods/how/schedule/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

#include "methods/how/estimator/ln_sum.hpp"

namespace qdos::methods::how {

namespace {

Sketch completed(const Problem& problem, Sketch lines) {
  if (problem.traits().mirrored) {
    const Energy middle = problem.model.mean_energy();
    std::erase_if(lines, [middle](const Line& line) { return line.energy > middle; });
    for (std::size_t k = lines.size(); k-- > 0;) {
      const Line line = lines[k];
      if (line.energy < middle) lines.push_back({2 * middle - line.energy, line.ln_omega});
    }
  }
  LnSum total;
  for (const Line& line : lines) total.add(line.ln_omega);
  for (Line& line : lines) line.ln_omega -= total.value();
  return lines;
}

/// Each line becomes the sum of those up to it.
void accumulate(auto first, auto end) {
  for (LnSum sum; first != end; ++first) {
    sum.add(first->ln_omega);
    first->ln_omega = sum.value();
  }
}

}  // namespace

Sketch sketch_of(const Problem& problem, const std::vector<Pilot>& pilots, const Ends& ends) {
  Sketch lines;
  for (const Pilot& pilot : pilots) {
    Pilot::Stage last{0, problem.model.mean_energy()};
    const auto lies_beyond = [&](Energy energy) {
      return pilot.direction * (last.energy - energy) > 0;
    };
    for (const Pilot::Stage& stage : pilot.stages) {
      if (!lies_beyond(stage.energy)) continue;
      lines.push_back({stage.energy, -stage.fall});
      last = stage;
    }
    const Energy end = (pilot.direction > 0 ? ends.lowest : ends.highest).energy;
    if (lies_beyond(end) && (pilot.direction > 0 || problem.full())) {
      const double fall = last.fall + last.beta * static_cast<double>(last.energy - end);
      lines.push_back({end, -std::min(fall, std::max(last.fall, problem.model.ln_states())) - 1});
    }
  }
  lines.push_back({problem.model.mean_energy(), 0});
  std::ranges::sort(lines, {}, &Line::energy);
  return completed(problem, std::move(lines));
}

Sketch sketch_of(const Problem& problem, const Grid& grid, const Counts& counts,
                 const Estimate& estimate, const Ends& ends) {
  Sketch lines;
  for (int cell = 0; cell < estimate.size(); ++cell) {
    if (!estimate.seen(cell)) continue;
    Energy energy =
        grid.lower_edge(cell) + (problem.model.exact_levels() ? 0 : grid.width(cell) / 2);
    if (estimate.measured(cell) && !grid.blocks().hold(cell)) {
      const Extent extent = counts.extent(grid, cell);
      energy = std::clamp<Energy>(
          grid.lower_edge(cell) + std::llround(counts.mean(cell, observable::height)), extent.low,
          extent.high);
    }
    if (cell == grid.of(ends.lowest.energy) && energy != ends.lowest.energy) {
      // The lowest energy may be only a small part of its cell.
      lines.push_back({ends.lowest.energy, estimate.ln_omega[cell] - 1});
      if (energy < ends.lowest.energy) continue;
    }
    // A bound allows each state one flip back, where it may have one for each spin. Too many states
    // would keep the cell from being lifted, and so from ever being measured.
    lines.push_back(
        {energy, estimate.ln_omega[cell] -
                     (estimate.measured(cell) ? 0 : std::log(problem.model.ln_states()))});
  }
  lines = completed(problem, std::move(lines));
  // Walkers that are stuck make a line seem to hold far less than one state. Windows designed for
  // that would be colder still, without end.
  const double least = -problem.model.ln_states() - 3;
  for (Line& line : lines) line.ln_omega = std::max(line.ln_omega, least);
  return lines;
}

Sketch yardstick_of(const Problem& problem, const Sketch& sketch) {
  Sketch yardstick = sketch;
  accumulate(yardstick.begin(), yardstick.end());
  if (!problem.full()) return yardstick;

  Sketch above = sketch;
  accumulate(above.rbegin(), above.rend());
  const model::EnergyBins& scale = problem.model.bins();
  std::map<int, LnSum> bins;
  for (const Line& line : sketch) bins[scale.of(line.energy)].add(line.ln_omega);
  for (std::size_t k = 0; k < sketch.size(); ++k) {
    const auto bin = bins.find(scale.of(sketch[k].energy));
    double least = std::min({yardstick[k].ln_omega, above[k].ln_omega, bin->second.value()});
    if (bin != bins.begin()) least = std::min(least, std::prev(bin)->second.value());
    if (std::next(bin) != bins.end()) least = std::min(least, std::next(bin)->second.value());
    yardstick[k].ln_omega = std::max(sketch[k].ln_omega, least);
  }
  return yardstick;
}

Hull::Hull(const Sketch& lines) {
  for (const Line& next : lines) {
    while (!edges_.empty()) {
      Edge& last = edges_.back();
      last.slope = (next.ln_omega - last.from.ln_omega) /
                   static_cast<double>(next.energy - last.from.energy);
      if (edges_.size() == 1 || last.slope < edges_.end()[-2].slope) break;
      edges_.pop_back();
    }
    edges_.push_back({next});
  }
  if (edges_.size() > 1) edges_.pop_back();
}

const Hull::Edge& Hull::edge_at(Energy energy) const {
  return *--std::ranges::upper_bound(edges_.begin() + 1, edges_.end(), energy, {},
                                     [](const Edge& edge) { return edge.from.energy; });
}

double Hull::height(Energy energy) const {
  const Edge& edge = edge_at(energy);
  return edge.from.ln_omega + edge.slope * static_cast<double>(energy - edge.from.energy);
}

}  // namespace qdos::methods::how
