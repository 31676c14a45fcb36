// The unit of a spectrum.
#pragma once

#include "thermo/spectrum/magnetization.hpp"

namespace qdos::thermo {

/// States that are taken to share one energy: a level, or one part of a bin.
struct Line {
  double energy = 0;  ///< Above the ground state.
  double ln_omega = 0;
  Reading magnetization{};
};

}  // namespace qdos::thermo
