#include "methods/enumerate/site_symmetries.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "model/lattice.hpp"

namespace qdos::methods::enumerate {

namespace {

using model::Lattice;
using model::max_dimension;

/// Axis k takes its coordinate from axis `source[k]`, mirrored if bit k of `mirrors` is set, and is
/// then shifted.
Permutation motion(const Lattice& lattice, const Lattice::Point& source, unsigned mirrors,
                   const Lattice::Point& shift) {
  Permutation moved(lattice.sites());
  for (int site = 0; site < lattice.sites(); ++site) {
    Lattice::Point point{};
    for (int axis = 0; axis < max_dimension; ++axis) {
      const int side = lattice.side(axis);
      const int from = lattice.coordinate(site, source[axis]);
      point[axis] = (((mirrors >> axis & 1U) != 0 ? side - 1 - from : from) + shift[axis]) % side;
    }
    moved[site] = lattice.site_at(point);
  }
  return moved;
}

/// Those of the lattice as if all its axes were periodic. Short sides make many of them the same.
std::set<Permutation> motions(const Lattice& lattice) {
  std::set<Permutation> found;
  Lattice::Point source{0, 1, 2};
  do {
    const auto fits = [&](int axis) { return lattice.side(axis) == lattice.side(source[axis]); };
    if (!std::ranges::all_of(source, fits)) continue;
    for (int site = 0; site < lattice.sites(); ++site) {
      for (unsigned mirrors = 0; mirrors < 1U << max_dimension; ++mirrors) {
        found.insert(motion(lattice, source, mirrors, lattice.point_of(site)));
      }
    }
  } while (std::ranges::next_permutation(source).found);
  return found;
}

}  // namespace

std::vector<Permutation> site_symmetries(const model::Model& model) {
  const int spins = model.spins();
  if (model.spec().interaction == model::Interaction::edge_list) {
    Permutation identity(spins);
    std::iota(identity.begin(), identity.end(), 0);
    return {identity};
  }
  std::vector<model::Energy> terms;  // The fields lie on the diagonal.
  for (int i = 0; i < spins; ++i) {
    for (int j = 0; j < spins; ++j) terms.push_back(i == j ? model.field(i) : model.coupling(i, j));
  }
  const auto keeps_terms = [&](const Permutation& moved) {
    for (int i = 0; i < spins; ++i) {
      for (int j = 0; j <= i; ++j) {
        if (terms[moved[i] * spins + moved[j]] != terms[i * spins + j]) return false;
      }
    }
    return true;
  };
  std::vector<Permutation> group;
  for (const Permutation& moved : motions(Lattice(model.spec()))) {
    if (keeps_terms(moved)) group.push_back(moved);
  }
  return group;
}

}  // namespace qdos::methods::enumerate
