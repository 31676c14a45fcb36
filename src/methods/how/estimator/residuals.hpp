// How each replica's tallies depart from the pooled ones: all that the errors need, in far less
// room than a transition matrix for each replica.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "methods/how/estimator/stitch.hpp"

namespace qdos::methods::how {

/// Replicas share no random numbers and never trade states, so their scatter is an honest error
/// even where a walker's own history hides its slow modes.
constexpr int replicas = 32;

/// A bit for each replica.
using ReplicaSet = std::uint32_t;
static_assert(replicas <= std::numeric_limits<ReplicaSet>::digits);

/// A value at every cell for ln Ω and for each observable in use.
struct CellValues {
  std::vector<double> ln_omega;
  std::vector<std::vector<double>> observables;

  static void fields(auto& archive, auto& self) { archive(self.ln_omega, self.observables); }
};

struct ReplicaTally {
  int replica = 0;
  const PackedTally* tally = nullptr;
};

struct Residuals {
  std::vector<ReplicaSet> visitors;  ///< By cell.
  /// By replica, the sums over its snapshots less what the pooled means expect of them. For ln Ω
  /// that is the imbalance: the weighted flips into a cell less those out of it.
  std::vector<CellValues> excess;

  Residuals() = default;
  Residuals(int cells, bool mirrored);

  /// Enters a round's tallies. The counts and the estimate must include them already.
  void add(const std::vector<ReplicaTally>& tallies, const Counts& counts,
           const Estimate& estimate);
  /// Each replica's part in the error of every cell, scaled as a levels::Deviation.
  [[nodiscard]] std::vector<CellValues> deviations(const Counts& counts,
                                                   const Estimate& estimate) const;

  static void fields(auto& archive, auto& self) { archive(self.visitors, self.excess); }
};

}  // namespace qdos::methods::how
