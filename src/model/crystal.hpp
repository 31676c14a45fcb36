// The bonds of a lattice with any unit cell.
#pragma once

#include <optional>
#include <vector>

#include "model/packed_spins.hpp"
#include "model/spec.hpp"

namespace qdos::model {

/// Of a long-range lattice that is listed, since every pair is a bond.
constexpr int max_listed_long_range = 1024;

/// Only hypercubes of Ising spins, with first neighbours or a power law, have code that knows their
/// geometry. Any other lattice is treated as the list of its bonds.
inline bool is_listed(const Spec& spec) {
  return spec.interaction != Interaction::edge_list &&
         (spec.kind != Kind::ising || spec.cell || !spec.shells.empty() || spec.disorder);
}

/// The same model as an edge list. Sites are numbered within a cell first, and then by cells as in
/// a Lattice. A pair that is joined through several periodic images has the sum of their couplings.
/// Disorder is drawn. Throws std::invalid_argument, whose text starts with the key at fault.
Spec as_edge_list(Spec spec);

/// By site of a lattice, where it lies in multiples of the cell's vectors.
std::vector<Position> cell_coordinates(const Spec& spec);

/// By axis, the distance between the planes of cells that it crosses.
Position plane_spacings(const Spec& spec);

/// The state in which all nearest neighbours, or all coupled spins of an edge list, differ. None
/// unless there is just that one and its inverse.
std::optional<PackedSpins> sublattices(const Spec& spec);

}  // namespace qdos::model
