// From the Hamiltonian that a user states to the one that qdos computes with. The two differ by a
// constant, which is the user's energy of the state with all spins up.
#pragma once

#include <vector>

#include "model/packed_spins.hpp"
#include "model/spec.hpp"
#include "model/terms.hpp"

namespace qdos::model {

/// Of an edge list, in its own convention and with its strength.
std::vector<Term> stated_terms(Spec spec);

/// The model in Convention::qdos, and without an offset, that has the same differences of energy.
/// A lattice that is_listed() becomes an edge list.
Spec in_own_convention(Spec spec);

/// The most that in_own_convention can have changed a difference of energies. It is 0 unless a
/// field of a QUBO, which is a sum, has more digits than a double.
double conversion_loss(const Spec& spec);

/// Of an edge list, in its convention and without the offset: the double nearest to the exact sum
/// of its decimals.
double stated_energy(const Spec& spec, const PackedSpins& state);

/// That energy for the state with all spins up; 0 on a lattice.
double convention_origin(const Spec& spec);

/// The sum of the two as decimals: 0.1 + 0.2 is 0.3.
double with_offset(const Spec& spec, double energy);

/// What turns an energy of in_own_convention(spec) into one of `spec`.
double energy_origin(const Spec& spec);

}  // namespace qdos::model
