#include "methods/how/schedule/effort.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <queue>

namespace qdos::methods::how {

namespace {

/// Narrower stretches have structure at their borders, which an average over bins would blur.
constexpr int least_flips_to_average = 4;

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

/// The deviations that stand for the border before `cell`, between stretches of at least `width`
/// cells.
Sampled at_border(const Grid& grid, const std::vector<Goal>& bins, int cell, int width) {
  const int flip = grid.even().reach();
  const auto fullest_from = [&](int first) -> const Goal& {
    return fullest(bins, bin_from(bins, first), bin_from(bins, first + flip));
  };
  const bool narrow = width < least_flips_to_average * flip;
  const int half = std::max(flip, width / 8);
  const Goal& below = fullest_from(cell - half);
  const Goal& above = fullest_from(cell + half - flip);
  if (narrow || above.cell <= below.cell) {
    // The flips into the side with fewer states are the rare ones, and the other side counts them.
    return (below.ln_omega.value < above.ln_omega.value ? below : above).ln_omega;
  }
  // A single bin has noise of its own, which it does not pass on.
  const double slope = (above.ln_omega.value - below.ln_omega.value) / (above.cell - below.cell);
  Sampled mean;
  double total = 0;
  for (std::size_t k = bin_from(bins, cell - half); k < bin_from(bins, cell + half); ++k) {
    const double line = below.ln_omega.value + slope * (bins[k].cell - below.cell);
    const double weight = std::exp(std::min(0.0, bins[k].ln_omega.value - line));
    total += weight;
    for (int r = 0; r < replicas; ++r)
      mean.deviations[r] += weight * bins[k].ln_omega.deviations[r];
  }
  if (total == 0) return below.ln_omega;
  for (double& deviation : mean.deviations) deviation /= total;
  return mean;
}

double variance_between(const Sampled& a, const Sampled& b) { return (b - a).variance(); }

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
    const auto border = [&](int cell, std::size_t other) {
      const int beyond = other < stretches.size() ? stretches[other].cells.size() : 0;
      return at_border(grid, bins, cell, std::min(cells.size(), beyond));
    };
    const Sampled lower = j == 0 ? bins.front().ln_omega : border(cells.first, j - 1);
    const Sampled upper = border(cells.last + 1, j + 1);
    const Sampled& entry = j == result.anchor ? origin.ln_omega : j < result.anchor ? upper : lower;
    Need need{stretches[j].steps,
              std::max(variance_between(entry, lower), variance_between(entry, upper))};
    for (const std::vector<Goal>* goals : {&bins, &tabulated.cold}) {
      const std::size_t first = j == 0 ? 0 : bin_from(*goals, cells.first);
      for (std::size_t k = first; k < bin_from(*goals, cells.last + 1); ++k) {
        need.local =
            std::max(need.local, variance_between(entry, (*goals)[k].ln_omega) - need.through);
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
