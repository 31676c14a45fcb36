// Models for tests, and their couplings and densities of states straight from the definitions.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <vector>

#include "model/spec.hpp"
#include "support/images.hpp"
#include "task/random.hpp"

namespace qdos::testing {

inline model::Spec short_range(int dimension, int size) {
  return {.interaction = model::Interaction::short_range, .sides = std::vector(dimension, size)};
}

inline model::Spec long_range(int dimension, int size, double alpha, int bins_per_flip = 4) {
  return {model::Interaction::long_range, alpha, std::vector(dimension, size), bins_per_flip, {}};
}

inline model::Spec edge_list(int spins, const std::vector<model::Bond>& bonds) {
  return {.interaction = model::Interaction::edge_list, .sides = {spins}, .bonds = bonds};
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

/// A lattice with these sides; `open` lists the axes that do not wrap.
inline model::Spec shaped(model::Spec spec, const std::vector<int>& sides,
                          const std::vector<int>& open = {}) {
  spec.sides = sides;
  for (const int axis : open) spec.boundary.at(axis) = model::Boundary::open;
  return spec;
}

inline model::Spec in_field(model::Spec spec, double field) {
  spec.field = field;
  return spec;
}

inline model::Spec with_strength(model::Spec spec, double strength) {
  spec.strength = strength;
  return spec;
}

inline model::Spec with_kac(model::Spec spec) {
  spec.kac = true;
  return spec;
}

inline model::Spec with_all_images(model::Spec spec) {
  spec.images = model::Images::all;
  return spec;
}

/// Every pair of a lattice that is coupled, at a strength of 1.
inline std::vector<model::Bond> lattice_bonds(const model::Spec& spec) {
  std::vector<model::Bond> bonds;
  std::map<std::vector<int>, double> known;
  for (int i = 0; i < spec.spins(); ++i) {
    for (int j = 0; j < i; ++j) {
      std::vector<int> gaps;
      int squared = 0;
      for (int a = i, b = j, axis = 0; axis < spec.dimension(); ++axis) {
        const int side = spec.sides[axis];
        const int gap = std::abs(a % side - b % side);
        gaps.push_back(spec.wraps(axis) ? std::min(gap, side - gap) : gap);
        squared += gaps.back() * gaps.back();
        a /= side;
        b /= side;
      }
      if (spec.images == model::Images::all) {
        if (!known.contains(gaps)) known[gaps] = static_cast<double>(sum_over_images(spec, gaps));
        bonds.push_back({i, j, known[gaps]});
      } else if (spec.interaction == model::Interaction::long_range || squared == 1) {
        bonds.push_back({i, j, std::pow(squared, -spec.alpha / 2)});
      }
    }
  }
  return bonds;
}

/// With the strength.
inline std::vector<model::Bond> bonds_of(const model::Spec& spec) {
  std::vector<model::Bond> bonds =
      spec.interaction == model::Interaction::edge_list ? spec.bonds : lattice_bonds(spec);
  long double sum = 0;
  for (const model::Bond& bond : bonds) sum += bond.coupling;
  const double strength = spec.kac ? static_cast<double>(spec.spins() / (2 * sum)) : spec.strength;
  for (model::Bond& bond : bonds) bond.coupling *= strength;
  return bonds;
}

inline std::vector<double> fields_of(const model::Spec& spec) {
  std::vector<double> fields(spec.spins(), spec.field);
  for (const model::SiteField& own : spec.site_fields) fields[own.site] += own.field;
  return fields;
}

/// The energy of every state, by the word whose set bits are its down spins.
inline std::vector<double> brute_energies(const model::Spec& spec) {
  const std::vector<model::Bond> bonds = bonds_of(spec);
  const std::vector<double> fields = fields_of(spec);
  std::vector<double> energies;
  for (unsigned word = 0; word < 1U << spec.spins(); ++word) {
    long double energy = 0;
    for (const model::Bond& bond : bonds) {
      if (((word >> bond.i ^ word >> bond.j) & 1U) != 0) energy += 2 * bond.coupling;
    }
    for (std::size_t site = 0; site < fields.size(); ++site) {
      if ((word >> site & 1U) != 0) energy += 2 * fields[site];
    }
    energies.push_back(static_cast<double>(energy));
  }
  return energies;
}

struct BruteBin {
  std::uint64_t count = 0;
  double energy = 0;  ///< Sums over the states.
  double abs_m = 0;
  double m = 0;
  double m2 = 0;
  double m4 = 0;

  void add(double state_energy, double magnetization, std::uint64_t states = 1) {
    const auto weight = static_cast<double>(states);
    const double square = magnetization * magnetization;
    count += states;
    energy += weight * state_energy;
    abs_m += weight * std::abs(magnetization);
    m += weight * magnetization;
    m2 += weight * square;
    m4 += weight * square * square;
  }
};

/// A state within 1e-12 bins of an edge is taken to be on it.
inline std::int64_t brute_bin_of(double energy, double bin_width) {
  return static_cast<std::int64_t>(std::floor(energy / bin_width + 1e-12));
}

/// Of all states, whose energies are those of brute_energies().
inline std::map<std::int64_t, BruteBin> brute_bins(const std::vector<double>& energies,
                                                   double bin_width) {
  std::map<std::int64_t, BruteBin> bins;
  const int spins = std::countr_zero(energies.size());
  unsigned word = 0;
  for (const double energy : energies) {
    bins[brute_bin_of(energy, bin_width)].add(energy, spins - 2 * std::popcount(word++));
  }
  return bins;
}

/// Every state in floating point.
inline std::map<std::int64_t, BruteBin> brute_force(const model::Spec& spec, double bin_width) {
  return brute_bins(brute_energies(spec), bin_width);
}

}  // namespace qdos::testing
