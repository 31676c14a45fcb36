// Finished walks that differ only in their random numbers become one, on their way to the root.
#pragma once

#include <vector>

#include "methods/how/walkers/walk.hpp"

namespace qdos::methods::how {

/// Costs that are multiples of this add up exactly, in any order.
constexpr double cost_grain = 0x1p-24;

/// One walk for each replica and span of cells, in the order of their first tasks. Pooling some of
/// the results beforehand changes no bit.
std::vector<Walk> pool_walks(const model::Model& model, const std::vector<task::Bytes>& results);

/// The same, in place. It leaves a result as it is if there is nothing to pool it with.
void condense_walks(const model::Model& model, std::vector<task::Bytes>& results);

}  // namespace qdos::methods::how
