#include "methods/how/schedule/plan.hpp"

#include <algorithm>
#include <cmath>

#include "methods/how/schedule/dealing.hpp"
#include "methods/how/schedule/layout.hpp"
#include "methods/how/schedule/windows.hpp"

namespace qdos::methods::how {

namespace {

/// The thermal range ends a little past the mean energy.
int last_cell(const Problem& problem, const Grid& grid) {
  const int last = grid.size() - 1;
  if (problem.full() && !problem.model.dense()) return last;
  return std::min(grid.of(problem.model.mean_energy()) * 21 / 20 + 2 * grid.reach(), last);
}

/// The factors are fitted to the peaks of whole runs.
void add_memory(Plan& plan, const Problem& problem, const Grid& grid) {
  const std::size_t cells = last_cell(problem, grid) + 1;
  const std::size_t rows = blocks_for(problem, grid).row_of(static_cast<int>(cells));
  const std::size_t row_bytes = row_size(grid.reach()) * sizeof(double);
  plan.root_bytes =
      cells * (1500 + 12 * grid.reach()) + rows * (3 * row_bytes + replicas * (60 + row_bytes / 8));
  const Traits& traits = problem.traits();
  const std::size_t population = traits.proven[cold_leg] ? traits.width : 64 * plan.windows;
  plan.worker_bytes =
      3 * rows * (row_bytes + 250) + problem.model.spins() * population / 4 + traits.bytes;
}

}  // namespace

Plan plan_for(const Problem& problem) {
  const model::Model& model = problem.model;
  const Traits& traits = problem.traits();
  const Grid grid(model, {problem.cells_per_flip});
  Plan plan;
  plan.bins =
      (traits.mirrored ? grid.size() - 1 : last_cell(problem, grid)) / grid.even().per_bin() + 1;
  // From disorder to the ground state are some 1.5 √N standard deviations of the energy.
  const double stride = traits.proven[cold_leg] ? plain_stride : weighted_stride;
  plan.windows = std::lround(3 + 1.5 * std::sqrt(model.spins()) / stride);
  plan.cost = traits.forecast.cost(problem.settings.target_error);
  plan.tasks = replicas * static_cast<std::size_t>(passes_for(
                              *plan.cost / replicas, traits.forecast.least_cost / replicas));
  add_memory(plan, problem, grid);
  if (!model.ground()) {
    plan.notes.emplace_back(
        "The ground state of these couplings is not known, so ln Ω is anchored on the number of "
        "all states, and there is no closure to check.");
  }
  return plan;
}

}  // namespace qdos::methods::how
