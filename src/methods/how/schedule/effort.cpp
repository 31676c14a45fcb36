#include "methods/how/schedule/effort.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <queue>

namespace qdos::methods::how {

namespace {

/// The first bin that starts at `cell` or later.
std::size_t bin_from(const std::vector<Goal>& bins, int cell) {
  return std::ranges::lower_bound(bins, cell, {}, &Goal::cell) - bins.begin();
}

const Goal& fullest(const std::vector<Goal>& bins, std::size_t from, std::size_t to) {
  from = std::min(from, bins.size() - 1);
  return *std::max_element(
      &bins[from], bins.data() + std::max(to, from + 1),
      [](const Goal& a, const Goal& b) { return a.ln_omega.value < b.ln_omega.value; });
}

/// The bin that stands for the border before `cell`: the fullest within a flip of it, on the side
/// with fewer states. The flips into that side are the rare ones, and the other side counts them.
const Goal& at_border(const Grid& grid, const std::vector<Goal>& bins, int cell) {
  const int flip = grid.even().reach();
  const Goal& below = fullest(bins, bin_from(bins, cell - flip), bin_from(bins, cell));
  const Goal& above = fullest(bins, bin_from(bins, cell), bin_from(bins, cell + flip));
  return below.ln_omega.value < above.ln_omega.value ? below : above;
}

double variance_between(const Goal& a, const Goal& b) {
  return (b.ln_omega - a.ln_omega).variance();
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

/// Of needs that lead away from the anchor.
double worst_variance(const std::vector<Need>& needs) {
  double inherited = 0;
  double worst = 0;
  for (const Need& need : needs) {
    inherited += need.through;
    worst = std::max(worst, inherited + need.local);
  }
  return worst;
}

/// The cheapest steps that bring the worst variance of such needs down to the goal.
std::vector<double> steps_for_goal(const std::vector<Need>& needs, const std::vector<double>& costs,
                                   double goal) {
  const double growth = goal > 0 ? std::max(1.0, worst_variance(needs) / goal) : 1;
  double spread = 0;
  std::vector<double> best;
  for (std::size_t j = 0; j < needs.size(); ++j) {
    spread += std::sqrt(needs[j].through * needs[j].steps * costs[j]);
    best.push_back(needs[j].steps * growth);
  }
  const auto cost = [&costs](const std::vector<double>& steps) {
    return std::inner_product(steps.begin(), steps.end(), costs.begin(), 0.0);
  };
  // At a scale of spread / goal, what is passed on would use up the goal exactly.
  for (int rung = -100; rung <= 200 && growth > 1; ++rung) {
    const std::vector<double> steps =
        steps_at_scale(needs, costs, goal, spread / goal * std::pow(1.02, rung));
    if (!steps.empty() && cost(steps) < cost(best)) best = steps;
  }
  return best;
}

/// The values from the anchor's down to the first, and from the anchor's up to the last.
template <class T>
std::array<std::vector<T>, 2> outward(const std::vector<T>& values, std::size_t anchor) {
  const auto at = static_cast<std::ptrdiff_t>(anchor);
  return {{{values.rend() - at - 1, values.rend()}, {values.begin() + at, values.end()}}};
}

}  // namespace

Needs assess(const Grid& grid, const std::vector<Stretch>& stretches, const Tabulated& tabulated) {
  const std::vector<Goal>& bins = tabulated.bins;
  const bool on_total = tabulated.table.anchor == levels::Anchor::total;
  const Goal& origin = on_total ? fullest(bins, 0, bins.size()) : bins.front();
  Needs result;
  while (result.anchor + 1 < stretches.size() &&
         stretches[result.anchor].cells.last < origin.cell) {
    ++result.anchor;
  }
  for (std::size_t j = 0; j < stretches.size(); ++j) {
    const Span cells = stretches[j].cells;
    const Goal& lower = j == 0 ? bins.front() : at_border(grid, bins, cells.first);
    const Goal& upper = at_border(grid, bins, cells.last + 1);
    const Goal& entry = j == result.anchor ? origin : j < result.anchor ? upper : lower;
    Need need{stretches[j].steps,
              std::max(variance_between(entry, lower), variance_between(entry, upper))};
    for (const std::vector<Goal>* goals : {&bins, &tabulated.cold}) {
      const std::size_t first = j == 0 ? 0 : bin_from(*goals, cells.first);
      for (std::size_t k = first; k < bin_from(*goals, cells.last + 1); ++k) {
        need.local = std::max(need.local, variance_between(entry, (*goals)[k]) - need.through);
      }
    }
    result.needs.push_back(need);
  }
  return result;
}

std::vector<double> steps_wanted(const Needs& needs, const std::vector<double>& step_costs,
                                 double factor) {
  const auto [needs_down, needs_up] = outward(needs.needs, needs.anchor);
  const auto [costs_down, costs_up] = outward(step_costs, needs.anchor);
  const double goal = factor * std::max(worst_variance(needs_down), worst_variance(needs_up));
  const std::vector<double> up = steps_for_goal(needs_up, costs_up, goal);
  std::vector<double> steps = steps_for_goal(needs_down, costs_down, goal);
  std::ranges::reverse(steps);
  steps.back() = std::max(steps.back(), up.front());
  steps.insert(steps.end(), up.begin() + 1, up.end());
  return steps;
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
