#include "methods/how/schedule/layout.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace qdos::methods::how {

namespace {

/// The lowest energy gets a cell of its own, unless it is alone in its bin anyway. Other cells are
/// cut where they are too coarse.
std::vector<Energy> cuts_for(const Problem& problem, const Cells& even, const Sketch& sketch,
                             const Hull& yardstick) {
  std::vector<Energy> cuts;
  if (problem.model.exact_levels()) return cuts;
  const auto cut_at = [&](Energy energy) {
    const bool is_new = cuts.empty() || energy > cuts.back();
    if (is_new && even.of(energy) == even.of(energy - 1)) cuts.push_back(energy);
  };
  const Energy lowest = sketch.front().energy;
  if (!problem.model.ground_known()) {
    cut_at(lowest);
    cut_at(lowest + 1);
  }
  for (Energy energy = lowest; energy < sketch.back().energy;) {
    const Energy end = even.lower_edge(even.of(energy) + 1);
    const double slope = std::abs(yardstick.slope(energy));
    const bool coarse = slope * even.scale().width() > most_coarseness;
    const Energy step = coarse ? std::max(2LL, std::llround(most_coarseness / 1.5 / slope)) : 0;
    energy = coarse ? std::min(end, energy + step) : end;
    cut_at(energy);
  }
  return cuts;
}

void set_slopes(Layout& layout, const Grid& grid, const Sketch& sketch) {
  constexpr unsigned most_slopes = 32;
  const Hull hull(sketch);
  const int last = grid.of(sketch.back().energy);
  layout.slope_bits = static_cast<int>(std::bit_width(last / most_slopes));
  const int width = 1 << layout.slope_bits;
  for (int first = 0; first <= last; first += width) {
    const Energy middle = grid.lower_edge(std::midpoint(first, std::min(first + width, last)));
    layout.slopes.push_back(static_cast<float>(hull.slope(middle) * grid.even().scale().width()));
  }
}

}  // namespace

Blocks blocks_for(const Problem& problem, const Grid& grid) {
  const std::optional<Energy> from = problem.traits().smooth_from;
  if (!from || !pools_cells(problem)) return {};
  return {{std::max(grid.of(*from), grid.plain().first),
           std::min(grid.of(problem.model.mean_energy()), grid.plain().last)},
          grid.reach()};
}

Layout layout_for(const Problem& problem, const Sketch& sketch, const Hull& yardstick) {
  Layout layout{problem.cells_per_flip};
  layout.cuts = cuts_for(problem, Cells(problem.model, layout.cells_per_flip), sketch, yardstick);
  const Grid grid(problem.model, layout);
  set_slopes(layout, grid, sketch);
  layout.blocks = blocks_for(problem, grid);
  return layout;
}

}  // namespace qdos::methods::how
