#include "methods/how/schedule/weighting.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "methods/how/estimator/ridge.hpp"

namespace qdos::methods::how {

namespace {

/// A cell is negligible when it is e to this power times rarer than what it could add to.
constexpr double negligible_margin = 3;
/// The cells of a trough get their share of time down to this far above the deepest that the table
/// is to have. Deeper raises the variance, and shallower leaves those bins unresolved for longer.
constexpr double trough_margin = 1.75;
constexpr int betas_to_window = 8;

}  // namespace

Weighting::Weighting(const Problem& problem, const Grid& grid, const Estimate& estimate)
    : walkers_(*problem.walkers),
      grid_(grid),
      lanes_(problem.habits().lanes > 0),
      estimate_(estimate),
      hull_(grid, estimate) {
  const int first_bin = grid.bin_of(0) - 1;
  std::vector<double> bins;
  for (int bin = first_bin; bin <= grid.bin_of(estimate.size() - 1) + 1; ++bin) {
    bins.push_back(estimate.ln_sum(grid, bin, Knowledge::supposed));
  }
  const std::vector<double> rims = gap_rims(bins);
  const bool thermal = problem.settings.energy_range == EnergyRange::thermal;
  const Coverage coverage = problem.coverage();
  const std::vector<double> ridge = ridge_of(grid, estimate, hull_, coverage.troughs);
  const double deepest_sought = coverage.deepest_trough - trough_margin;
  LnSum below;
  for (int k = 1, cell = 0; cell < estimate.size(); ++k) {
    double rarest = std::min({bins[k - 1], bins[k], bins[k + 1]});
    if (thermal) rarest = std::max(rarest, rims[k] - problem.habits().deepest_gap);
    for (const int end = std::min(grid.first_of(first_bin + k + 1), estimate.size()); cell < end;
         ++cell) {
      floors_.push_back(std::max(std::min(rarest, below.value()) - negligible_margin,
                                 ridge[cell] - deepest_sought));
      if (estimate.seen(cell)) below.add(estimate.ln_omega[cell]);
    }
  }
}

std::vector<float> Weighting::ln_weights(const Window& window, bool smooth) const {
  // Rounded, so that the last bits of the fit cannot steer a walk.
  constexpr double grain = 1.0 / 256;
  const double origin = estimate_.ln_omega_or_guess(window.core.first);
  std::vector<float> weights;
  for (int cell = window.walls.first; cell <= window.walls.last; ++cell) {
    const int nearest = std::clamp(cell, window.core.first, window.core.last);
    // A lane's overlap has the weight of the core's edge. Any other is flat as well, at half the
    // height, since rare cells at the edge are reached through other rare cells.
    const double ln_omega = lanes_   ? estimate_.ln_omega_or_guess(nearest)
                            : smooth ? hull_.ln_omega(cell)
                                     : std::max(floors_[cell], estimate_.ln_omega_or_guess(cell));
    const double ln_weight = origin - ln_omega + walkers_.ln_emphasis(grid_.lower_edge(nearest)) -
                             (lanes_ || cell == nearest ? 0 : std::numbers::ln2);
    weights.push_back(static_cast<float>(std::round(ln_weight / grain) * grain));
  }
  return weights;
}

std::vector<double> Weighting::betas(const Window& window) const {
  std::vector<int> seen;
  for (int cell = window.core.first; cell <= window.core.last; ++cell) {
    if (estimate_.seen(cell)) seen.push_back(cell);
  }
  if (seen.empty()) return {window.beta};
  std::vector<double> betas;
  betas.reserve(betas_to_window);
  for (std::size_t k = 0; k < betas_to_window; ++k) {
    betas.push_back(hull_.beta(seen[k * (seen.size() - 1) / (betas_to_window - 1)]));
  }
  return betas;
}

double Weighting::acceptance(const Window& window, const Counts& counts, int spins) const {
  const std::vector<float> weights = ln_weights(window);
  const int first = window.walls.first;
  double accepted = 0;
  double cells = 0;
  for (int cell = window.core.first; cell <= window.core.last; ++cell) {
    if (counts.visits(cell) == 0) continue;
    cells += 1;
    const int last = std::min(cell + counts.reach(), window.walls.last);
    for (int to = std::max(cell - counts.reach(), first); to <= last; ++to) {
      if (counts.flips(cell, to) == 0) continue;
      const double odds = std::exp(std::min(0.0F, weights[to - first] - weights[cell - first]));
      accepted += odds * counts.flips(cell, to) / counts.visits(cell);
    }
  }
  return cells == 0 ? window.acceptance : std::min(1.0, accepted / cells / spins);
}

}  // namespace qdos::methods::how
