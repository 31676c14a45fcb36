// How each replica's tallies depart from the pooled ones: all that the errors need, in far less
// room than a transition matrix for each replica.
#pragma once

#include <array>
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

using ByReplica = std::array<double, replicas>;

inline void add_scaled(ByReplica& sums, double factor, const ByReplica& values) {
  for (int r = 0; r < replicas; ++r) sums[r] += factor * values[r];
}

struct ReplicaTally {
  int replica = 0;
  const PackedTally* tally = nullptr;
};

struct Residuals {
  /// By cell. For one in a block, those of that block and the two beside it.
  std::vector<ReplicaSet> visitors;
  /// By cell, each replica's weighted flips into it less those out of it.
  std::vector<ByReplica> imbalance;
  /// By observable and row, each replica's sum less what the pooled mean expects of it. These are
  /// most of a large run's memory, and errors need few digits.
  std::vector<std::vector<std::array<float, replicas>>> excess;

  Residuals() = default;
  Residuals(const Counts& counts, bool mirrored);

  /// Enters a round's tallies. The counts and the estimate must include them already.
  void add(const std::vector<ReplicaTally>& tallies, const Counts& counts,
           const Estimate& estimate);

  static void fields(auto& archive, auto& self) {
    archive(self.visitors, self.imbalance, self.excess);
  }
};

/// Each replica's part in the error of every cell, scaled as a levels::Deviation. The residuals and
/// the counts must outlive it.
class Deviations {
 public:
  Deviations(const Residuals& residuals, const Counts& counts, const Estimate& estimate);

  [[nodiscard]] int observables() const { return static_cast<int>(residuals_.excess.size()); }
  [[nodiscard]] const ByReplica& ln_omega(int cell) const { return ln_omega_[cell]; }
  /// For a cell of a block, that of the block.
  [[nodiscard]] ByReplica observable(int cell, int observable) const;

 private:
  const Residuals& residuals_;
  const Counts& counts_;
  std::vector<ByReplica> ln_omega_;
};

}  // namespace qdos::methods::how
