// What the next round is to do.
#pragma once

#include <vector>

#include "methods/how/schedule/ledger.hpp"

namespace qdos::methods::how {

/// By entry of the ledger's experience. All costs are those of one replica.
struct Quota {
  Purpose purpose;
  std::vector<double> costs;
  std::vector<double> least;                  ///< Of one pass, if its walkers are to mix.
  double visit_trust = Design().visit_trust;  ///< Of any new design.

  [[nodiscard]] double total() const;
};

/// With no counts to go by: the shortest look that the dealer allows.
Quota opening_quota(const Ledger& ledger, const Approach& approach);

/// After a failed check: a new design, with more work where there is doubt.
Quota retry_quota(const Ledger& ledger);

/// While the evidence holds: the next round on the way to these costs, by window and of all
/// replicas.
Quota onward_quota(const Ledger& ledger, const Problem& problem, const std::vector<double>& wanted);

}  // namespace qdos::methods::how
