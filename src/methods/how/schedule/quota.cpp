#include "methods/how/schedule/quota.hpp"

#include <algorithm>

namespace qdos::methods::how {

namespace {

constexpr int tuning_replicas = 4;
/// The most that one round multiplies the work done. A glass is looked at more often, since its
/// early errors say less.
constexpr double most_growth = 200;
constexpr double most_glass_growth = 8;
/// A retry's steps against those behind the dropped counts, where there is doubt and elsewhere. A
/// second round follows it.
constexpr double doubted_growth = 2;
constexpr double undoubted_growth = 0.7;
/// Where levels are not linked yet, the steps so far are multiplied by this.
constexpr double unlinked_growth = 3;
/// An error that does not fall would ask for ever more steps, and gets no more than this.
constexpr double stalled_growth = 8;

/// Near the peak of a mean field, order changes within some N^(1/4) cluster moves.
constexpr double critical_moves = 32;

/// The fewest steps in which a replica has a fair look at a window: enough to cross it and to come
/// upon each of its cells or blocks, and on a small model as many as take no time to speak of.
double least_steps(const Ledger& ledger, const Problem& problem, const Window& window) {
  constexpr double least_cost = 3e-4;
  if (problem.habits().lanes > 0) return 750;
  const Pace pace = problem.walkers->pace(window.steepest_beta, window.acceptance);
  // Where few flips are accepted, a step changes little.
  const double slowness = std::clamp(std::sqrt(0.15 / window.acceptance), 1.0, 4.0);
  // Snapshots come in several portions only in the bulk of a large model, where no cell is rare.
  // But between two cluster moves a walker comes upon only about the root of its steps in cells.
  const double patchiness = std::sqrt(static_cast<double>(pace.cluster_every)) / 7;
  const double to_cell = pace.portions > 2 ? std::max(0.8, patchiness) : 1.5 * slowness;
  // It takes a cluster move to get from one block to another.
  const double to_block =
      pace.cluster_every > 0 ? 0.5 * static_cast<double>(pace.cluster_every) : 0;
  int cells = window.walls.size();
  int blocks = 0;
  for (int cell = window.walls.first; to_block > 0 && cell <= window.walls.last; ++cell) {
    if (!ledger.layout.blocks.hold(cell)) continue;
    const int last = std::min(ledger.layout.blocks.around(cell).last, window.walls.last);
    cells -= last - cell + 1;
    ++blocks;
    cell = last;
  }
  double to_cover = to_cell * cells + to_block * blocks;
  if (const std::optional<Extent> critical = problem.habits().critical;
      critical && window.core.last >= Grid(problem.model, ledger.layout).of(critical->low)) {
    to_cover = std::max(to_cover, critical_moves * static_cast<double>(pace.cluster_every));
  }
  return std::ceil(std::max(to_cover, slowness * std::max(200.0, least_cost / pace.step_cost)));
}

/// Whether more steps between these energies could help. The flips into a level are counted up to
/// a flip away.
bool in_doubt(const Evidence& evidence, const Grid& grid, Energy low, Energy high) {
  const Span cells{grid.of(low - grid.flip()), grid.of(high + grid.flip())};
  return std::ranges::any_of(evidence.findings, [&](const Finding& finding) {
    return finding.check != Criterion::stall && finding.check != Criterion::cells &&
           std::ranges::any_of(finding.faults, [&](Span fault) { return fault.meets(cells); });
  });
}

}  // namespace

std::vector<Pace> paces_of(const Ledger& ledger, const Problem& problem) {
  std::vector<Pace> paces;
  paces.reserve(ledger.windows.size());
  for (const Window& window : ledger.windows) {
    paces.push_back(problem.walkers->pace(window.steepest_beta, window.acceptance));
  }
  return paces;
}

double cost_of(const std::vector<double>& steps, const std::vector<Pace>& paces) {
  double cost = 0;
  for (std::size_t j = 0; j < steps.size(); ++j) cost += steps[j] * paces[j].step_cost;
  return cost;
}

double kept_cost(const Ledger& ledger, const std::vector<Pace>& paces) {
  std::vector<double> steps(ledger.windows.size());
  std::ranges::transform(ledger.windows, steps.begin(), &Window::steps);
  return cost_of(steps, paces);
}

Quota opening_quota(const Ledger& ledger, const Problem& problem) {
  const bool tuning = ledger.stage == Stage::tuning;
  Quota quota{tuning ? tuning_replicas : replicas, {}, {}};
  quota.purpose.replaces_counts = ledger.stage_round == 0 || ledger.counts.size() == 0;
  // The hunt for rare cells takes longer looks, once no more is cut anew.
  const bool hunting =
      tuning && ledger.stage_round >= full_tuning_rounds && ledger.counts.size() > 0;
  for (int j = 0; j < std::ssize(ledger.windows); ++j) {
    const bool rests = tuning && !std::ranges::binary_search(ledger.unsettled, j);
    const int length = rests ? 0 : hunting ? 4 : 1;
    quota.steps.push_back(length * quota.replica_count *
                          least_steps(ledger, problem, ledger.windows[j]));
  }
  return quota;
}

Quota quota_toward(const Ledger& ledger, const Problem& problem,
                   const std::vector<double>& wanted) {
  const std::vector<Pace> paces = paces_of(ledger, problem);
  // A distant goal is approached in several rounds, each with better estimates of the needs. While
  // the counts so far are a small part of it they are dropped, so the burn-in grows with the run.
  const double ratio = cost_of(wanted, paces) / kept_cost(ledger, paces);
  const double growth = problem.habits().ladder_copies[0] > 0 ? most_glass_growth : most_growth;
  Quota quota{replicas, {.replaces_counts = ratio > 10}, std::vector<double>(wanted.size())};
  for (std::size_t j = 0; j < wanted.size(); ++j) {
    const Window& window = ledger.windows[j];
    if (quota.purpose.replaces_counts) {
      quota.steps[j] = std::max(window.steps, wanted[j] * std::min(0.45, growth / ratio));
    } else if (wanted[j] > window.steps) {
      const double least =
          std::max(window.steps / 16, replicas * least_steps(ledger, problem, window) / 8);
      quota.steps[j] = std::max(least, (wanted[j] - window.steps) * (ratio > 3 ? 0.6 : 1));
    }
  }
  return quota;
}

Quota onward_quota(const Ledger& ledger, const Problem& problem, const Outlook& outlook) {
  const Grid grid(problem.model, ledger.layout);
  const bool stalled = (outlook.evidence.failed_checks() & bit_of(Criterion::stall)) != 0;
  std::vector<double> wanted = outlook.wanted;
  for (std::size_t j = 0; j < wanted.size(); ++j) {
    const Window& window = ledger.windows[j];
    if (stalled) wanted[j] = std::min(wanted[j], stalled_growth * window.steps);
    // Every window needs late samples to compare with its early ones.
    if (!outlook.evidence.drift) wanted[j] = std::max(wanted[j], 2 * window.steps);
    if (in_doubt(outlook.evidence, grid, grid.lower_edge(window.core.first),
                 grid.lower_edge(window.core.last))) {
      wanted[j] = std::max(wanted[j], unlinked_growth * window.steps);
    }
  }
  Quota quota = quota_toward(ledger, problem, wanted);
  quota.purpose.failed_checks = outlook.evidence.failed_checks();
  return quota;
}

Quota retry_quota(const Ledger& ledger, const Problem& problem, const Evidence& evidence,
                  const Grid& old_grid) {
  const Grid grid(problem.model, ledger.layout);
  Quota quota{replicas, {.replaces_counts = true, .failed_checks = evidence.failed_checks()}, {}};
  for (const Window& window : ledger.windows) {
    const bool doubted = in_doubt(evidence, old_grid, grid.lower_edge(window.core.first),
                                  grid.lower_edge(window.core.last));
    quota.steps.push_back(std::max(window.steps * (doubted ? doubted_growth : undoubted_growth),
                                   replicas * least_steps(ledger, problem, window)));
  }
  return quota;
}

}  // namespace qdos::methods::how
