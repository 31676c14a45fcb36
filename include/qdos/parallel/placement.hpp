// Which rank works on which tasks.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace qdos::parallel {

/// Cuts tasks with these costs into one block of neighbours for each rank: rank r owns the tasks
/// from cuts[r] up to cuts[r + 1]. The dearest block is as cheap as it can be, and within that
/// bound the blocks are even. A block may be empty. Costs are finite and not negative.
std::vector<std::size_t> place(std::span<const double> costs, int ranks);

}  // namespace qdos::parallel
