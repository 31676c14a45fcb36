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

/// The bin, mean energy, mean |M| and parts of a mixture whose weights sum to 1. It has no more
/// parts than the estimate that has most. Leaves ln_omega at 0.
Level pool_parts(const std::vector<WeightedLevel>& estimates);

}  // namespace qdos::levels
