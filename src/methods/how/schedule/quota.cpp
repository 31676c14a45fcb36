#include "methods/how/schedule/quota.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "methods/how/schedule/evidence.hpp"
#include "methods/how/schedule/layout.hpp"
#include "methods/how/schedule/windows.hpp"

namespace qdos::methods::how {

namespace {

/// Passes aim at this many times the samples that they need, since that estimate is noisy.
constexpr double margin_of_samples = 2.2;
constexpr double margin_of_families = 1.4;

/// A round that would multiply the counts by this much replaces them, and so can have a better
/// design.
constexpr double growth_to_replace = 8;

double sum_of(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end());
}

/// What the work in the windows of a fault is multiplied by. Some faults are mended by the next
/// design alone, and the measures of mixing say by themselves how much is needed.
double growth_after(Criterion check) {
  const bool gauged = check == Criterion::mixing || check == Criterion::families;
  return gauged || check == Criterion::design ? 1.5 : 2.5;
}

/// By window of the leg, the least cost of a stay that the measured mixing asks for. It is at most
/// `most_growth` times that so far.
std::vector<double> least_costs(const Ledger& ledger, Leg leg, double most_growth) {
  const Span windows = windows_of(ledger.design.windows, leg);
  const auto own = std::span(ledger.experience).subspan(windows.first, windows.size());
  const auto stay_cost = [](const Experience& each) { return each.cost / each.passes(); };
  std::vector<double> costs;
  if (!ledger.approach.weighted[leg]) {
    for (int j = windows.first; j <= windows.last; ++j) {
      const double shortfall = margin_of_samples * least_samples(ledger.experience[j]) /
                               independent_samples(ledger, windows, j);
      costs.push_back(std::min(shortfall, most_growth) * stay_cost(ledger.experience[j]));
    }
  } else if (!own.empty()) {
    const double shortfall = least_families * own[0].passes() / ledger.families[leg].effective();
    const double growth = std::min(margin_of_families * shortfall, most_growth);
    // The slow windows get the same work. The shortest stay of a few may be far above it.
    std::vector<double> stays;
    for (const Experience& each : own) {
      if (each.slow()) stays.push_back(stay_cost(each));
    }
    std::ranges::sort(stays);
    const double slow = growth * (stays.empty() ? stay_cost(own[0]) : stays[stays.size() / 2]);
    for (const Experience& each : own) {
      costs.push_back(each.slow() ? slow
                                  : std::min(slow, std::sqrt(growth) * each.cost_to_forget()));
    }
  }
  return costs;
}

/// The work that the counts have had, and the least that a pass needs.
Quota standing_quota(const Ledger& ledger) {
  // Slow mixing under a poor design says little of the next one.
  const bool misdesigned = (ledger.evidence.failed_checks() & bit_of(Criterion::design)) != 0;
  Quota quota{
      {.replica_count = ledger.counts.replica_count(), .approach = ledger.approach}, {}, {}};
  for (const Leg leg : legs) {
    for (const double least : least_costs(ledger, leg, misdesigned ? 1 : 5)) {
      const Experience& experience = ledger.experience[quota.costs.size()];
      quota.costs.push_back(experience.cost / quota.purpose.replica_count);
      quota.least.push_back(std::max(least, experience.too_short));
      quota.purpose.too_short.push_back(experience.too_short);
    }
  }
  return quota;
}

}  // namespace

double Quota::total() const {
  return purpose.replica_count * std::transform_reduce(costs.begin(), costs.end(), least.begin(),
                                                       0.0, std::plus(), std::ranges::max);
}

Quota opening_quota(const Ledger& ledger, const Approach& approach) {
  // What proved too short for a weighted population says nothing of walkers that forget.
  const bool alike = approach.weighted == ledger.approach.weighted;
  std::vector<double> least;
  least.reserve(ledger.experience.size());
  for (const Experience& each : ledger.experience) least.push_back(alike ? each.too_short : 0);
  return {{true, 0, tuning_replicas, least, approach}, std::vector<double>(least.size()), least};
}

Quota retry_quota(const Ledger& ledger) {
  Quota quota = standing_quota(ledger);
  quota.purpose.failed_checks = ledger.evidence.failed_checks();
  const bool tuning = ledger.tuning();
  // Weighted passes are right however few their families, so more of them make up for that. A large
  // shortfall is more likely the fault of the design.
  const auto families =
      std::ranges::find(ledger.evidence.findings, Criterion::families, &Finding::check);
  if (!tuning && quota.purpose.failed_checks == bit_of(Criterion::families) &&
      families->value > families->limit / 2) {
    for (double& cost : quota.costs) {
      cost *= margin_of_families * families->limit / families->value - 1;
    }
    quota.least = quota.costs;
    return quota;
  }
  quota.purpose.fresh = true;
  if (tuning) std::ranges::fill(quota.costs, 0);
  // The first design rests on the pilots alone, so its faults say little of the work that is
  // needed.
  if (tuning && ledger.setbacks.cost_before == 0) return quota;
  for (const Finding& finding : ledger.evidence.findings) {
    // A window may seem slow only since the one before it was, and should not pay for that forever.
    if (tuning && finding.check == Criterion::mixing) continue;
    for (Span fault : finding.faults) {
      for (const Leg leg : legs) {
        const Span windows = windows_of(ledger.design.windows, leg);
        if (ledger.approach.weighted[leg] && windows.holds(fault.first))
          fault.first = windows.first;
        if (ledger.approach.weighted[leg] && windows.holds(fault.last)) fault.last = windows.last;
      }
      for (int j = fault.first; j <= fault.last; ++j) {
        const Experience& experience = ledger.experience[j];
        // Too few families are the fault of the slow windows alone.
        if (finding.check == Criterion::families && !experience.slow()) continue;
        const double growth = growth_after(finding.check);
        double& too_short = quota.purpose.too_short[j];
        too_short = std::max(too_short, growth * experience.cost / experience.passes());
        quota.least[j] = std::max(quota.least[j], too_short);
      }
    }
  }
  return quota;
}

Quota onward_quota(const Ledger& ledger, const Problem& problem,
                   const std::vector<double>& wanted) {
  Quota quota = standing_quota(ledger);
  const bool tuning = ledger.tuning();
  const double kept = sum_of(quota.costs);
  const double goal = sum_of(wanted) / replicas;
  // A distant goal is approached in several rounds, each with better estimates of the needs.
  double next = goal > 8 * sum_of(quota.least) && goal > 3 * kept ? goal / 2 : goal;
  if (goal > 100 * kept) next = std::min(100 * kept, goal / 30);
  if (tuning) next = std::min(next, 2 * kept);

  quota.purpose.replica_count = replicas;
  const bool too_coarse = ledger.design.layout.blocks.count() > 0 && !pools_cells(problem);
  quota.purpose.fresh =
      tuning || too_coarse || next > growth_to_replace * kept || goal > 100 * kept;
  for (std::size_t j = 0; j < wanted.size(); ++j) {
    const double own = wanted[j] / replicas * next / goal;
    quota.costs[j] = quota.purpose.fresh ? own : std::max(0.0, own - quota.costs[j]);
  }
  return quota;
}

}  // namespace qdos::methods::how
