// Walkers side by side, one in each lane of a vector, on any graph. They follow a window's β, and
// know nothing of lifts.
#pragma once

#include <memory>

#include "methods/how/walkers/graph_moves.hpp"
#include "model/lane_kernels.hpp"

namespace qdos::methods::how {

struct SnapshotPace {
  int portions = 1;  ///< As in a Pace.
  double cost = 0;   ///< Of one lane, in nanoseconds.
};

class LaneKind {
 public:
  virtual ~LaneKind() = default;

  /// Whether the couplings keep enough digits in a lane for this β.
  [[nodiscard]] virtual bool follows(double beta) const = 0;
  /// Of one lane, in nanoseconds.
  [[nodiscard]] virtual double sweep_cost() const = 0;
  [[nodiscard]] virtual SnapshotPace snapshots(double acceptance) const = 0;
  /// The kind and the grid must outlive them.
  [[nodiscard]] virtual std::unique_ptr<Walkers> walkers(const Grid& grid) const = 0;
};

/// Lanes are bytes if the levels are exact, and otherwise have 32 bits. The arguments must outlive
/// the kind.
std::unique_ptr<LaneKind> lane_kind(const model::Model& model, const Graph& graph);

}  // namespace qdos::methods::how
