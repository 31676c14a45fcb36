#include "methods/how/estimator/measurement.hpp"

#include <utility>

namespace qdos::methods::how {

CellSum Measurement::sum(Span cells, double beta) const {
  std::vector<std::pair<int, double>> terms;
  double ln_total = ln_zero;
  const Energy origin = grid.lower_edge(cells.first);
  for (int cell = cells.first; cell <= cells.last; ++cell) {
    if (!estimate.measured(cell)) continue;
    const double tilt = beta == 0 ? 0 : beta * static_cast<double>(grid.lower_edge(cell) - origin);
    terms.emplace_back(cell, estimate.ln_omega[cell] - tilt);
    ln_total = ln_add(ln_total, terms.back().second);
  }
  if (terms.empty()) return {};

  const auto observables = deviations.observables();
  CellSum sum{true, {ln_total}, {}};
  for (auto& [cell, share] : terms) {
    share = std::exp(share - ln_total);
    for (int k = 0; k < observables; ++k) {
      sum.means[k].value += share * means.value(cell, k);
    }
  }
  // Measured from the first cell, so that the arbitrary constant drops out exactly.
  const ByReplica& base = deviations.ln_omega(terms[0].first);
  for (const auto& [cell, share] : terms) {
    ByReplica relative = deviations.ln_omega(cell);
    for (int r = 0; r < replicas; ++r) {
      relative[r] -= base[r];
      sum.ln_omega.deviations[r] += share * relative[r];
    }
    for (int k = 0; k < observables; ++k) {
      const double above_mean = means.value(cell, k) - sum.means[k].value;
      const ByReplica own = means.deviations(cell, k);
      for (int r = 0; r < replicas; ++r) {
        sum.means[k].deviations[r] += share * (own[r] + relative[r] * above_mean);
      }
    }
  }
  for (int r = 0; r < replicas; ++r) sum.ln_omega.deviations[r] += base[r];
  return sum;
}

}  // namespace qdos::methods::how
