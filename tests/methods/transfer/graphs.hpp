// Graphs for the tests of the transfer matrix.
#pragma once

#include <fstream>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "support/models.hpp"

namespace qdos::testing {

/// The same model as an edge list, with its spins in a random order.
inline model::Spec renumbered(const model::Spec& spec, std::uint64_t seed) {
  task::Random random(seed, {});
  std::vector<int> number(spec.spins());
  std::iota(number.begin(), number.end(), 0);
  for (int k = spec.spins() - 1; k > 0; --k) std::swap(number[k], number[random.below(k + 1)]);
  std::vector<model::Bond> bonds = bonds_of(spec);
  for (model::Bond& bond : bonds) bond = {number[bond.i], number[bond.j], bond.coupling};
  return in_field(edge_list(spec.spins(), bonds), spec.field);
}

/// The ±J cylinder of tests/reference.
inline model::Spec reference_glass(int length) {
  std::ifstream file(std::string(QDOS_TESTS_DIR) + "/reference/glass_12x" + std::to_string(length) +
                     ".edges");
  std::vector<model::Bond> bonds;
  for (model::Bond bond; file >> bond.i >> bond.j >> bond.coupling;) bonds.push_back(bond);
  return edge_list(12 * length, bonds);
}

/// A square of cells K(4,4), of which one half couples downward and the other to the right.
inline model::Spec chimera(int side) {
  std::vector<model::Bond> bonds;
  for (int cell = 0; cell < side * side; ++cell) {
    for (int spin = 8 * cell; spin < 8 * cell + 4; ++spin) {
      for (int k = 4; k < 8; ++k) bonds.push_back({spin, 8 * cell + k, 1});
      if (cell / side + 1 < side) bonds.push_back({spin, spin + 8 * side, 1});
      if (cell % side + 1 < side) bonds.push_back({spin + 4, spin + 12, 1});
    }
  }
  return edge_list(8 * side * side, bonds);
}

}  // namespace qdos::testing
