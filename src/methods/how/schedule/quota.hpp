// What the next round is to do.
#pragma once

#include <vector>

#include "methods/how/schedule/outlook.hpp"

namespace qdos::methods::how {

struct Quota {
  int replica_count = replicas;
  Purpose purpose;
  std::vector<double> steps;  ///< For each window, over all its walkers.
};

/// By window.
std::vector<Pace> paces_of(const Ledger& ledger, const Problem& problem);
double cost_of(const std::vector<double>& steps, const std::vector<Pace>& paces);
/// Of the steps behind the counts.
double kept_cost(const Ledger& ledger, const std::vector<Pace>& paces);

/// While there are no errors to go by: a fair look at each window that needs one.
Quota opening_quota(const Ledger& ledger, const Problem& problem);

/// The next round on the way to these totals of steps, by window.
Quota quota_toward(const Ledger& ledger, const Problem& problem, const std::vector<double>& wanted);

/// For counts that the evidence does not taint: on to the target, and to what the evidence lacks.
Quota onward_quota(const Ledger& ledger, const Problem& problem, const Outlook& outlook);

/// Drops the counts and starts them again, with more steps where there is doubt. `ledger` is the
/// one to be dealt from, whose grid may be newer than `old_grid`, that of the evidence.
Quota retry_quota(const Ledger& ledger, const Problem& problem, const Evidence& evidence,
                  const Grid& old_grid);

}  // namespace qdos::methods::how
