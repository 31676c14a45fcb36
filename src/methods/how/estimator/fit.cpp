#include "methods/how/estimator/fit.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "methods/how/estimator/balance.hpp"
#include "methods/how/estimator/ln_sum.hpp"

namespace qdos::methods::how {

namespace {

/// Calls visit(high) for each later cell that shares flips with this one. Both have been visited.
void for_each_link(const Counts& counts, int low, const auto& visit) {
  if (counts.visits(low) == 0) return;
  for (int high = low + 1; high <= std::min(low + counts.reach(), counts.size() - 1); ++high) {
    if (counts.visits(high) > 0 && counts.flips(low, high) + counts.flips(high, low) > 0)
      visit(high);
  }
}

/// A link's weight in a Newton step, and that weight times the amount by which
/// ln Ω_high - ln Ω_low should rise.
struct Term {
  double weight = 0;
  double imbalance = 0;
};

/// Those of the links, under one ln Ω.
class Terms {
 public:
  Terms(const Balance& balance, const std::vector<double>& ln_omega)
      : balance_(balance), odds_(balance, ln_omega) {}

  [[nodiscard]] Term of(int low, int high) const {
    const double up = balance_.flips(low, high);
    const double down = balance_.flips(high, low);
    // Either share may be far below the rounding of the other.
    const double back = odds_.share_of_reverse(low, high);
    const double forth = back < 0.999 ? 1 - back : odds_.share_of_reverse(high, low);
    return {(up + down) * back * forth, up * back - down * forth};
  }

 private:
  const Balance& balance_;
  Odds odds_;
};

Laplacian normal_of(const Counts& counts, const Terms& terms, const Histograms& histograms) {
  const std::vector<Exposure>& exposures = counts.exposures();
  Laplacian normal(counts.size() + static_cast<int>(exposures.size()));
  for (int cell = 0; cell < counts.size(); ++cell) {
    if (counts.visits(cell) > 0) {
      for_each_link(counts, cell,
                    [&](int high) { normal.link(cell, high, terms.of(cell, high).weight); });
      histograms.for_each_window(cell, [&](int window, double share) {
        normal.link(cell, counts.size() + window,
                    histograms.trust() * exposures[window].visits * share);
      });
      normal.eliminate(cell);
    }
    histograms.for_each_window(cell, [&](int window, double /*share*/) {
      if (exposures[window].cells.last == cell) normal.eliminate(counts.size() + window);
    });
  }
  return normal;
}

/// The change of ln Ω, and of each window's ln Z, that evens out imbalance(low, high) of the links
/// and any surplus of visits.
std::vector<double> step_for(const Counts& counts, const Laplacian& normal, const auto& imbalance,
                             const Histograms* histograms) {
  std::vector<std::array<double, 1>> sums(counts.size() + counts.exposures().size());
  for (int low = 0; low < counts.size(); ++low) {
    if (histograms != nullptr) sums[low][0] += histograms->trust() * histograms->surplus(low);
    for_each_link(counts, low, [&](int high) {
      const double amount = imbalance(low, high);
      sums[high][0] += amount;
      sums[low][0] -= amount;
    });
  }
  normal.solve(sums);
  std::vector<double> step(sums.size());
  std::ranges::transform(sums, step.begin(), [](auto sum) { return sum[0]; });
  return step;
}

/// The most that a step changes the odds of a link, or a cell's share of its main window; and the
/// two nodes at which it does.
std::tuple<double, int, int> largest_change(const std::vector<double>& step, const Counts& counts,
                                            const Histograms& histograms) {
  std::tuple largest(0.0, 0, 0);
  for (int cell = 0; cell < counts.size(); ++cell) {
    if (counts.visits(cell) == 0) continue;
    const auto compare = [&](int node) {
      const double change = std::abs(step[node] - step[cell]);
      if (!(change <= std::get<0>(largest)) && !std::isnan(std::get<0>(largest))) {
        largest = {change, node, cell};
      }
    };
    for_each_link(counts, cell, compare);
    std::pair main(-1.0, 0);
    histograms.for_each_window(cell, [&](int window, double share) {
      main = std::max(main, {share, window});
    });
    compare(counts.size() + main.second);
  }
  return largest;
}

std::vector<double> moved(std::vector<double> ln_omega, const std::vector<double>& step,
                          double factor) {
  for (std::size_t cell = 0; cell < ln_omega.size(); ++cell) ln_omega[cell] += factor * step[cell];
  return ln_omega;
}

/// The fit is not linear in the counts, so their noise biases it by an amount that falls as one
/// over their number. That is small for each cell, but has one sign all along the spectrum. Tilting
/// the halves of the counts both ways shows the curvature behind it, as a jackknife would.
std::vector<double> unbiased_step(const Counts& counts, const Balance& balance,
                                  const Laplacian& normal, const Histograms& histograms,
                                  const std::vector<double>& ln_omega) {
  // Leaving a half out altogether would bring in higher orders, which overshoot.
  constexpr double tilt = 0.25;
  const std::array tilted{Balance(counts, tilt), Balance(counts, -tilt)};
  const std::array before{Terms(tilted[0], ln_omega), Terms(tilted[1], ln_omega)};
  const auto contrast = [&](int low, int high) {
    return (before[0].of(low, high).imbalance - before[1].of(low, high).imbalance) / 2;
  };
  const std::vector<double> shift = step_for(counts, normal, contrast, nullptr);
  const std::array after{Terms(tilted[0], moved(ln_omega, shift, 1)),
                         Terms(tilted[1], moved(ln_omega, shift, -1))};
  const Terms terms(balance, ln_omega);
  const auto corrected = [&](int low, int high) {
    const double own = terms.of(low, high).imbalance;
    // The expansion fails for a link that so slight a tilt moves far.
    if (std::abs(shift[high] - shift[low]) > 2 * tilt) return own;
    const double curvature =
        after[0].of(low, high).imbalance + after[1].of(low, high).imbalance - 2 * own;
    return own - curvature / (2 * tilt * tilt);
  };
  return step_for(counts, normal, corrected, &histograms);
}

/// From the visits alone, with each window's ln Z from the integral of its mean energy.
std::vector<double> first_guess(const Grid& grid, const Design& design, const Counts& counts) {
  const auto mean = [&](std::size_t j) {
    return counts.exposures()[j].energy / counts.exposures()[j].visits;
  };
  std::vector<double> ln_z{0};
  for (std::size_t j = 1; j < design.windows.size(); ++j) {
    const double fall = design.windows[j - 1].beta - design.windows[j].beta;
    ln_z.push_back(ln_z.back() + fall * (mean(j - 1) + mean(j)) / 2);
  }
  std::vector<double> ln_omega = ln_visits_to_state(grid, design, counts, ln_z);
  for (int cell = 0; cell < counts.size(); ++cell) {
    const double visits = counts.visits(cell) / counts.blocks().around(cell).size();
    ln_omega[cell] = visits > 0 ? std::log(visits) - ln_omega[cell] : 0;
  }
  return ln_omega;
}

/// Returns whether it has converged. Counts far from equilibrium may keep it from that.
bool make_most_likely(const Grid& grid, const Design& design, const Counts& counts,
                      std::vector<double>& ln_omega) {
  constexpr int most_iterations = 50;
  constexpr double most_correction = 20;
  const Balance balance(counts);
  // A step is cut short at a length that grows while they keep their direction.
  double longest = 2;
  std::vector<double> last_step;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Terms terms(balance, ln_omega);
    const Histograms histograms(grid, design, counts, ln_omega);
    const Laplacian normal = normal_of(counts, terms, histograms);
    const auto imbalance = [&terms](int low, int high) { return terms.of(low, high).imbalance; };
    std::vector<double> step = step_for(counts, normal, imbalance, &histograms);
    const auto [size, a, b] = largest_change(step, counts, histograms);
    if (!std::isfinite(size)) return false;
    if (size > longest && !last_step.empty()) {
      const bool onward = (step[a] - step[b]) * (last_step[a] - last_step[b]) > 0;
      longest = std::max(1.0, longest * (onward ? 1.5 : 0.4));
    }
    ln_omega = moved(std::move(ln_omega), step, std::min(1.0, longest / size));
    last_step = std::move(step);
    // The step that follows leaves about the cube of this one.
    if (size > 0.01) continue;
    const Histograms last(grid, design, counts, ln_omega);
    last_step = unbiased_step(counts, balance, normal, last, ln_omega);
    // A correction for bias that is itself large would only add to it.
    const double correction = std::get<0>(largest_change(last_step, counts, last));
    ln_omega = moved(std::move(ln_omega), last_step, correction < most_correction ? 1 : 0);
    return correction < most_correction;
  }
  return false;
}

/// Whether each gap between visited cells lies within one window's visits, or is crossed by flips
/// both ways. If not, the counts give no ratio across it, and their scatter no error.
bool hangs_together(const Counts& counts) {
  std::vector<int> reaches(counts.size());
  for (const Exposure& exposure : counts.exposures()) {
    reaches[exposure.cells.first] = std::max(reaches[exposure.cells.first], exposure.cells.last);
  }
  int reached = -1;
  for (int cell = 0; cell < counts.size(); ++cell) {
    if (counts.visits(cell) == 0) continue;
    if (reached >= 0 && cell > reached) return false;
    reached = std::max({reached, cell, reaches[cell]});
    for_each_link(counts, cell, [&](int high) {
      if (counts.flips(cell, high) > 0 && counts.flips(high, cell) > 0)
        reached = std::max(reached, high);
    });
  }
  return true;
}

/// A cell that was never visited holds less than would have drawn one visit. And each state that a
/// flip leads to has a flip back, so there are no more of them than flips into the cell.
void bound_unvisited(const Grid& grid, const Design& design, const Counts& counts,
                     const std::vector<int>& occupied, Estimate& estimate) {
  const std::vector<double> ln_visits = ln_visits_to_state(
      grid, design, counts, Histograms(grid, design, counts, estimate.ln_omega).ln_z());
  for (int cell = 0; cell < counts.size(); ++cell) {
    if (estimate.measured(cell)) continue;
    LnSum inflow;
    const int last = std::min(cell + counts.reach(), counts.size() - 1);
    for (int from = std::max(0, cell - counts.reach()); from <= last; ++from) {
      if (!estimate.measured(from) || counts.flips(from, cell) <= 0) continue;
      inflow.add(estimate.ln_omega[from] +
                 std::log(counts.flips(from, cell) / counts.visits(from)));
    }
    double most = -ln_visits[cell];
    if (inflow.value() != ln_zero) {
      most = std::min(most, inflow.value());
    } else if (std::ranges::count(occupied, cell) == 0 || std::isinf(most)) {
      continue;
    }
    estimate.ln_omega[cell] = most;
    estimate.knowledge[cell] = Knowledge::bounded;
  }
}

}  // namespace

Estimate fit(const Grid& grid, const Design& design, const Counts& counts,
             const std::vector<int>& occupied) {
  const std::vector<double> guess = first_guess(grid, design, counts);
  Estimate estimate{guess, {}};
  estimate.converged =
      hangs_together(counts) && make_most_likely(grid, design, counts, estimate.ln_omega);
  // The guess is rough, but never wild. Across a gap it puts the next windows halfway.
  if (!estimate.converged) estimate.ln_omega = guess;
  for (int cell = 0; cell < counts.size(); ++cell) {
    estimate.knowledge.push_back(counts.visits(cell) > 0 ? Knowledge::measured : Knowledge::unseen);
  }
  bound_unvisited(grid, design, counts, occupied, estimate);
  return estimate;
}

Laplacian response(const Counts& counts, const Estimate& estimate, const Histograms& histograms) {
  const Balance balance(counts);
  return normal_of(counts, Terms(balance, estimate.ln_omega), histograms);
}

}  // namespace qdos::methods::how
