// A walk along an equilibrium curve that resolves its shape and finds its jumps.
#pragma once

#include <vector>

#include "thermo/ensembles/canonical.hpp"

namespace qdos::thermo {

/// Two states of equal T and F.
struct Jump {
  State below;
  State above;
};

struct TemperatureScan {
  /// By rising T, from where U, S or M leave the ground state to where U levels off, with a state
  /// just either side of each jump.
  std::vector<State> states;
  /// All that exceed 1% of the range of U, and those down to 0.1% that stand out from the slope.
  std::vector<Jump> jumps;
};

TemperatureScan scan_temperatures(Canonical& ensemble);

/// The logarithm of the temperature at which two states have the same free energy; none unless
/// the second has more of both energy and entropy.
std::optional<double> ln_t_of_balance(const State& below, const State& above);

}  // namespace qdos::thermo
