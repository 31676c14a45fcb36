// The rotations and the reflection of a ring.
//
// Its states are turned so that a longest run of equal spins comes last: a state with m such runs
// is then visited m times for each N turns. Of the two mirror images about that run, the one is
// kept whose next few spins spell the smaller number.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/enumerate/batch.hpp"

namespace qdos::methods::enumerate {

/// The words whose longest run has this length, and is up. Their energies are yet to be set.
Sector ring_sector(int spins, int longest_run);

/// A whole number that the count of longest runs in any state divides.
std::uint64_t ring_denominator(int spins);
/// By weight class, the states that a visit stands for, times ring_denominator().
std::vector<std::uint64_t> ring_weights(int spins);

/// Adds the low patterns that go with a high part; often there are none.
void add_ring_batches(const Sector& sector, std::uint64_t high, std::vector<Batch>& batches);

}  // namespace qdos::methods::enumerate
