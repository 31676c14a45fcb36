// From the steps that each window should get to the tasks of a round.
#pragma once

#include <vector>

#include "methods/how/schedule/quota.hpp"

namespace qdos::methods::how {

std::vector<task::Task> deal_survey(const Problem& problem);
std::vector<task::Task> deal_walks(const Ledger& ledger, const Problem& problem,
                                   const Quota& quota);

/// How many walks of vector lanes a replica needs at the least, for this many windows.
double least_lane_walks(const Habits& habits, std::size_t windows);

}  // namespace qdos::methods::how
