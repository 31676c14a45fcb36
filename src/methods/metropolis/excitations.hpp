// The states just above the ground state that can be listed without any sampling.
#pragma once

#include <vector>

#include "qdos/model/model.hpp"
#include "thermo/spectrum/magnetization.hpp"

namespace qdos::methods::metropolis {

/// Of the state and, where inversion holds, its inverse.
thermo::Magnetization magnetization_of(const model::Model& model, int magnetization);

/// Some states of one energy.
struct Excitation {
  double energy = 0;                    ///< Above the ground state.
  double count = 0;                     ///< For each ground state.
  thermo::Magnetization magnetization;  ///< Their mean.
};

struct Excitations {
  /// By rising energy: single flips, the domains of a short-range chain, and in a field the inverse
  /// of the ground state. No excited state lies below the first.
  std::vector<Excitation> known;
  /// The domains with straight walls across a short-range strip or bar. Such a wall moves only
  /// through states of higher energy, so under a cut-off no length of run may reach them.
  std::vector<Excitation> walls;
  Excitation cheapest_flip;
  bool flips_alike = true;  ///< Every flip out of the ground state costs the same.
};

/// Of a lattice whose ground state is known.
Excitations excitations_of(const model::Model& model);

}  // namespace qdos::methods::metropolis
