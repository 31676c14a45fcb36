// An allowance for the states that the chains of a cold rung may never have visited.
#pragma once

#include "methods/metropolis/integration.hpp"

namespace qdos::methods::metropolis {

/// Integral::raised. Needs the rungs, the path and the statistical errors of its energies.
Path raised_path(const Problem& problem, const Integral& integral, bool with_walls);

}  // namespace qdos::methods::metropolis
