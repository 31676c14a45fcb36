// Models for tests, and their couplings and densities of states straight from the definitions.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <vector>

#include "qdos/model/spec.hpp"
#include "qdos/task/random.hpp"

namespace qdos::testing {

inline model::Spec short_range(int dimension, int size) {
  return {.interaction = model::Interaction::short_range, .dimension = dimension, .size = size};
}

inline model::Spec long_range(int dimension, int size, double alpha, int bins_per_flip = 4) {
  return {model::Interaction::long_range, alpha, dimension, size, bins_per_flip, {}};
}

inline model::Spec edge_list(int spins, const std::vector<model::Bond>& bonds) {
  return {.interaction = model::Interaction::edge_list, .size = spins, .bonds = bonds};
}

/// A ring with random chords. Couplings are ±1, or with `real` uniform in (-1, 1).
inline model::Spec random_graph(int spins, int chords, bool real, std::uint64_t seed) {
  task::Random random(seed, {});
  std::map<std::pair<int, int>, double> couplings;
  for (int i = 0; std::ssize(couplings) < spins + chords; ++i) {
    const int a = i < spins ? i : random.below(spins);
    const int b = i < spins ? (i + 1) % spins : random.below(spins);
    const double value = 2 * random.uniform() - 1;
    if (a != b) couplings[std::minmax(a, b)] = real ? value : std::copysign(1.0, value);
  }
  std::vector<model::Bond> bonds;
  bonds.reserve(couplings.size());
  for (const auto& [pair, value] : couplings) bonds.push_back({pair.first, pair.second, value});
  return edge_list(spins, bonds);
}

inline std::vector<model::Bond> bonds_of(const model::Spec& spec) {
  if (spec.interaction == model::Interaction::edge_list) return spec.bonds;
  std::vector<model::Bond> bonds;
  for (int i = 0; i < spec.spins(); ++i) {
    for (int j = 0; j < i; ++j) {
      int squared = 0;
      for (int a = i, b = j, axis = 0; axis < spec.dimension; ++axis) {
        const int gap = std::abs(a % spec.size - b % spec.size);
        squared += std::min(gap, spec.size - gap) * std::min(gap, spec.size - gap);
        a /= spec.size;
        b /= spec.size;
      }
      if (spec.interaction == model::Interaction::long_range || squared == 1) {
        bonds.push_back({i, j, std::pow(squared, -spec.alpha / 2)});
      }
    }
  }
  return bonds;
}

struct BruteBin {
  std::uint64_t count = 0;
  double energy = 0;  ///< Sums over the states.
  double abs_m = 0;
};

/// Every state in floating point. A state within 1e-12 bins of an edge is taken to be on it.
inline std::map<std::int64_t, BruteBin> brute_force(const model::Spec& spec, double bin_width) {
  const std::vector<model::Bond> bonds = bonds_of(spec);
  std::map<std::int64_t, BruteBin> bins;
  for (unsigned word = 0; word < 1U << spec.spins(); ++word) {
    double energy = 0;
    for (const model::Bond& bond : bonds) {
      energy += ((word >> bond.i ^ word >> bond.j) & 1U) * 2 * bond.coupling;
    }
    BruteBin& bin = bins[static_cast<std::int64_t>(std::floor(energy / bin_width + 1e-12))];
    ++bin.count;
    bin.energy += energy;
    bin.abs_m += std::abs(spec.spins() - 2 * __builtin_popcount(word));
  }
  return bins;
}

}  // namespace qdos::testing
