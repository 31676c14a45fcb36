// How much a table lost by being written as text.
#pragma once

#include <vector>

namespace qdos::levels {

/// The most that rounding to the printed digits can have changed each number.
struct PrintedDigits {
  double energy = 0;
  std::vector<double> ln_omega{};  ///< One entry a level, or none.
};

}  // namespace qdos::levels
