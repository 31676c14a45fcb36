#include "methods/how/effort.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <queue>

namespace qdos::methods::how {

namespace {

double variance_between(const levels::LevelTable& table, std::size_t from, std::size_t to) {
  double sum = 0;
  for (const levels::Deviation& deviation : table.deviations) {
    sum += std::pow(deviation.ln_omega[to] - deviation.ln_omega[from], 2);
  }
  return sum;
}

/// The first level whose bin starts at `cell` or later.
std::size_t level_from(const Cells& cells, const levels::LevelTable& table, int cell) {
  const auto first_cell = [&cells](const levels::Level& level) {
    return cells.first_of(static_cast<int>(level.bin));
  };
  return std::ranges::lower_bound(table.levels, cell, {}, first_cell) - table.levels.begin();
}

/// The level that stands for the border before `cell`: the fullest within a flip of it, on the side
/// with fewer states. The flips into that side are the rare ones, and the other side counts them.
std::size_t level_at_border(const Cells& cells, const levels::LevelTable& table, int cell) {
  const auto fullest = [&](int first, int end) {
    const std::size_t from = std::min(level_from(cells, table, first), table.levels.size() - 1);
    const std::size_t to = std::max(level_from(cells, table, end), from + 1);
    std::size_t best = from;
    for (std::size_t k = from; k < to; ++k) {
      if (table.levels[k].ln_omega > table.levels[best].ln_omega) best = k;
    }
    return best;
  };
  const std::size_t below = fullest(cell - cells.reach(), cell);
  const std::size_t above = fullest(cell, cell + cells.reach());
  return table.levels[below].ln_omega < table.levels[above].ln_omega ? below : above;
}

/// Steps in proportion to sqrt(variance / cost), with more where a window's own worst bin would
/// pass the goal. Empty if `scale` is too small for the goal.
std::vector<double> steps_at_scale(const std::vector<Need>& needs, const std::vector<double>& costs,
                                   double goal, double scale) {
  std::vector<double> steps;
  double inherited = 0;
  for (std::size_t j = 0; j < needs.size(); ++j) {
    const Need& need = needs[j];
    if (inherited >= goal) return {};
    const double for_later_bins = scale * std::sqrt(need.through * need.steps / costs[j]);
    const double for_own_bins = (need.through + need.local) * need.steps / (goal - inherited);
    steps.push_back(std::max({need.steps, for_later_bins, for_own_bins}));
    inherited += need.through * need.steps / steps.back();
  }
  return steps;
}

}  // namespace

std::vector<Need> assess(const Cells& cells, const std::vector<Window>& windows,
                         const Binned& binned) {
  const levels::LevelTable& table = binned.table;
  std::vector<Need> needs;
  std::size_t entry = 0;
  for (const Window& window : windows) {
    const std::size_t exit = level_at_border(cells, table, window.core.last + 1);
    Need need{window.steps, variance_between(table, entry, exit)};
    const std::size_t end = level_from(cells, table, window.core.last + 1);
    for (std::size_t k = level_from(cells, table, window.core.first); k < end; ++k) {
      need.local = std::max(need.local, variance_between(table, entry, k) - need.through);
    }
    need.unresolved = std::ranges::any_of(binned.unresolved, [&](int bin) {
      // The neighbours must see the flips that lead into the bin.
      return cells.first_of(bin) <= window.core.last + cells.reach() &&
             cells.first_of(bin + 1) > window.core.first - cells.reach();
    });
    needs.push_back(need);
    entry = exit;
  }
  return needs;
}

std::vector<double> steps_wanted(const std::vector<Need>& needs,
                                 const std::vector<double>& step_costs, double factor) {
  double inherited = 0;
  double worst = 0;
  double spread = 0;
  std::vector<double> best;
  for (std::size_t j = 0; j < needs.size(); ++j) {
    inherited += needs[j].through;
    worst = std::max(worst, inherited + needs[j].local);
    spread += std::sqrt(needs[j].through * needs[j].steps * step_costs[j]);
    best.push_back(needs[j].steps * std::max(1.0, 1 / factor));
  }
  const auto cost = [&step_costs](const std::vector<double>& steps) {
    return std::inner_product(steps.begin(), steps.end(), step_costs.begin(), 0.0);
  };
  // At a scale of spread / goal, what is passed on would use up the goal exactly.
  const double goal = factor * worst;
  for (int rung = -100; rung <= 200 && goal > 0; ++rung) {
    const std::vector<double> steps =
        steps_at_scale(needs, step_costs, goal, spread / goal * std::pow(1.02, rung));
    if (!steps.empty() && cost(steps) < cost(best)) best = steps;
  }
  for (std::size_t j = 0; j < needs.size(); ++j) {
    if (needs[j].unresolved) best[j] = std::max(best[j], 3 * needs[j].steps);
  }
  return best;
}

std::vector<int> apportion(const std::vector<double>& weights, int total) {
  std::vector<int> shares(weights.size(), 1);
  std::priority_queue<std::pair<double, std::size_t>> claims;
  for (std::size_t j = 0; j < weights.size(); ++j) claims.emplace(weights[j] / 1.5, j);
  for (auto given = static_cast<int>(weights.size()); given < total; ++given) {
    const std::size_t j = claims.top().second;
    claims.pop();
    claims.emplace(weights[j] / (++shares[j] + 0.5), j);
  }
  return shares;
}

}  // namespace qdos::methods::how
