// The evidence that the counts are from equilibrium. A run is finished only when all of it holds.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "methods/how/schedule/ledger.hpp"

namespace qdos::methods::how {

struct Finding {
  Criterion check = Criterion::sides;
  double value = 0;
  double limit = 0;
  std::vector<Span> faults{};  ///< The cells in doubt, the worst first. None if the check holds.
};

struct Evidence {
  std::vector<Finding> findings;  ///< Of the checks that apply.
  /// By window, in standard errors. There is no drift until two rounds can be compared.
  std::vector<double> sides;
  std::optional<std::vector<double>> drift;

  /// A bit for each Criterion.
  [[nodiscard]] unsigned failed_checks() const;
  /// Whether a failure taints the counts, so that adding to them would not do.
  [[nodiscard]] bool taints_counts() const;
};

/// Where the run stands, apart from its counts.
struct Standing {
  double cost_kept = 0;
  double error = 0;
  bool target_met = false;  ///< Until then the limits are wider, as the checks will be made again.
};

/// Whether the counts of the lowest cell are those of the lowest energy known, and of no other.
bool lowest_is_counted(const Ledger& ledger, const Problem& problem);

Reading take_reading(const Ledger& ledger, const Measurement& measurement, double cost_kept);

/// `tabulated` must have been anchored.
Evidence weigh_evidence(const Ledger& ledger, const Problem& problem, const Tabulated& tabulated,
                        const Reading& reading, const Standing& standing);

/// Whether the run has worked long enough on checks that keep failing.
bool out_of_patience(const Ledger& ledger, const Problem& problem);

/// The findings as users see them.
std::vector<task::Check> report(const Evidence& evidence, const Ledger& ledger);
/// Names each failed check and its range of energy.
std::string describe_failure(const Evidence& evidence, const Ledger& ledger,
                             const Problem& problem);

}  // namespace qdos::methods::how
