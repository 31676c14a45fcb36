// From the Hamiltonian that a user states to the one that qdos computes with. The two differ by a
// constant, which is the user's energy of the state with all spins up.
#pragma once

#include "qdos/model/packed_spins.hpp"
#include "qdos/model/spec.hpp"

namespace qdos::model {

/// The model in Convention::qdos that has the same differences of energy.
Spec in_own_convention(Spec spec);

/// The most that in_own_convention can have changed a difference of energies. It is 0 unless a
/// field of a QUBO, which is a sum, has more digits than a double.
double conversion_loss(const Spec& spec);

/// Of an edge list, in its convention: the double nearest to the exact sum of its decimals.
double stated_energy(const Spec& spec, const PackedSpins& state);

/// What turns an energy in Convention::qdos into one of `spec`.
double energy_origin(const Spec& spec);

}  // namespace qdos::model
