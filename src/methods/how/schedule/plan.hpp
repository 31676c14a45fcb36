// The size of a run, before any of it is done.
#pragma once

#include "methods/how/schedule/problem.hpp"
#include "methods/method.hpp"

namespace qdos::methods::how {

Plan plan_for(const Problem& problem);

}  // namespace qdos::methods::how
