// The curves of a table, with a choice of how their errors are found.
#pragma once

#include <vector>

#include "qdos/thermo/curve.hpp"

namespace qdos::thermo {

enum class ErrorMethod {
  nearby_states,  ///< From NearbyStates where they hold, and elsewhere by solving again.
  solve_again,    ///< Every row is solved again for every variant of the table.
};

std::vector<Curve> compute_curves(const levels::LevelTable& table, const Request& request,
                                  ErrorMethod method);

}  // namespace qdos::thermo
