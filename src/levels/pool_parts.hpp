// Pools estimates of one bin's inner energy distribution.
#pragma once

#include <cstddef>
#include <vector>

#include "qdos/levels/level_table.hpp"

namespace qdos::levels {

struct WeightedLevel {
  const Level* level = nullptr;
  double weight = 0;
};

/// What a part of one estimate became.
struct Destination {
  std::size_t part = 0;  ///< Of the pooled level.
  double weight = 0;     ///< The share of that part which it makes up.
};

struct PooledLevel {
  Level level;
  /// For each estimate, one for each of its parts. Empty where the parts cannot be traced.
  std::vector<std::vector<Destination>> destinations{};
};

/// The bin, mean energy, mean |M|, moments and parts of a mixture whose weights sum to 1. Leaves
/// ln_omega at 0. With `widths_known`, only parts that cover nearly the same energies are joined.
/// Without, it has no more parts than the estimate that has most.
PooledLevel pool_parts(const std::vector<WeightedLevel>& estimates, bool widths_known);

}  // namespace qdos::levels
