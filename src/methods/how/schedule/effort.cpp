#include "methods/how/schedule/effort.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "methods/how/schedule/gauges.hpp"
#include "methods/how/schedule/windows.hpp"

namespace qdos::methods::how {

namespace {

double variance_between(const CellSum& a, const CellSum& b) {
  return (a.ln_omega - b.ln_omega).variance();
}

/// The noise of neighbouring windows goes together, so their parts are scaled to the whole.
void share_out(std::span<Need> needs, const std::vector<CellSum>& gauges, Span leg) {
  const Span ends{std::max(0, leg.first - 1), leg.last};
  double sum = 0;
  for (int j = leg.first; Need & need : needs) {
    sum += need.through =
        variance_between(gauges[std::max(j - 1, ends.first)], gauges[std::min(j + 1, ends.last)]);
    ++j;
  }
  const double whole = variance_between(gauges[ends.first], gauges[ends.last]);
  for (Need& need : needs) need.through *= sum > 0 ? whole / sum : 0;
}

/// Along a weighted leg the noise shows where the states freeze, but comes from all the slow
/// windows before. So those get their work together.
void even_out(std::vector<Need>& needs, const Ledger& ledger, Span leg) {
  Need whole;
  for (int j = leg.first; j <= leg.last; ++j) {
    if (!ledger.experience[j].slow()) continue;
    whole = {whole.cost + needs[j].cost, whole.through + needs[j].through,
             std::max(whole.local, needs[j].local)};
  }
  for (int j = leg.first; j <= leg.last; ++j) {
    if (!ledger.experience[j].slow()) continue;
    needs[j] = {needs[j].cost, whole.through * needs[j].cost / whole.cost, whole.local};
  }
}

/// Calls visit(need's index, first) for those from the anchor down, and then from above it up.
void go_outward(int count, int anchor, const auto& visit) {
  for (int j = anchor; j >= 0; --j) visit(j, j == anchor);
  for (int j = anchor + 1; j < count; ++j) visit(j, j == anchor + 1);
}

}  // namespace

std::vector<Need> assess(const Ledger& ledger, const Problem& problem,
                         const std::vector<CellSum>& gauges, const std::vector<Goal>& goals) {
  std::vector<Need> needs;
  for (const Experience& experience : ledger.experience) needs.push_back({experience.cost});
  const auto last = static_cast<int>(needs.size()) - 1;
  for (const Goal& goal : goals) {
    const auto energy = static_cast<Energy>(goal.energy * problem.model.unit());
    if (problem.traits().mirrored && energy > problem.model.mean_energy()) break;
    // Past the peak, the states so far are those around it.
    const int window = problem.full() ? window_at(ledger.design, energy)
                                      : std::min(window_at(ledger.design, energy),
                                                 windows_of(ledger.design.windows, cold_leg).last);
    const double local = Goal{0, goal.sampled - gauges[window].ln_omega, goal.missing}.variance();
    for (int j = std::max(0, window - 1); j <= std::min(window + 1, last); ++j) {
      needs[j].local = std::max(needs[j].local, local);
    }
  }
  for (const Leg leg : legs) {
    const Span windows = windows_of(ledger.design.windows, leg);
    if (windows.size() == 0) continue;
    const auto own = std::span(needs).subspan(windows.first, windows.size());
    if (problem.whole(leg)) share_out(own, gauges, windows);
    if (ledger.approach.weighted[leg]) even_out(needs, ledger, windows);
  }
  return needs;
}

std::vector<double> costs_wanted(const std::vector<Need>& needs, int anchor, double factor) {
  const auto count = static_cast<int>(needs.size());
  double worst = 0;
  double inherited = 0;
  double spread = 0;
  std::vector<double> best;
  go_outward(count, anchor, [&](int j, bool first) {
    inherited = (first ? 0 : inherited) + needs[j].through;
    worst = std::max(worst, inherited + needs[j].local);
    spread += std::sqrt(needs[j].through * needs[j].cost);
  });
  best.reserve(count);
  for (const Need& need : needs) best.push_back(need.cost / factor);
  const double goal = factor * worst;

  // Costs in proportion to sqrt(variance × cost) pass on the least. Windows get more where their
  // own worst goal would otherwise miss. The scale that makes the whole cheapest is searched for.
  for (double scale = spread / goal / 4; scale > 0 && scale < 50 * spread / goal; scale *= 1.03) {
    std::vector<double> costs(count);
    bool meets = true;
    go_outward(count, anchor, [&](int j, bool first) {
      const auto [cost, through, local] = needs[j];
      if (first) inherited = 0;
      meets &= inherited < goal;
      costs[j] = std::max(scale * std::sqrt(through * cost),
                          (through + local) * cost / (goal - inherited));
      if (through > 0) inherited += through * cost / costs[j];
    });
    if (meets && std::reduce(costs.begin(), costs.end()) < std::reduce(best.begin(), best.end())) {
      best = costs;
    }
  }
  return best;
}

}  // namespace qdos::methods::how
