// What sits on a site, whatever the geometry: its states, their energies, and what they add to M.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "model/packed_spins.hpp"
#include "model/spec.hpp"

namespace qdos::model {

/// H = Σ J pair(s, s') + Σ own(s) + Σ h in_field(s)
struct Sites {
  std::vector<Matrix> pair;  ///< By a bond's shell.
  std::vector<double> own;
  std::vector<double> in_field;
  std::vector<double> values{};  ///< If there are any, M is their sum.
  bool by_majority = false;      ///< M = (Q × the largest count of one state - N) / (Q - 1)
  /// A letter for each state.
  std::string symbols = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  std::string hamiltonian{};  ///< In words, for a file's header.

  [[nodiscard]] int states() const { return static_cast<int>(own.size()); }
  [[nodiscard]] bool has_magnetization() const { return by_majority || !values.empty(); }
  /// From the number of sites in each state; 0 if there is none.
  [[nodiscard]] double magnetization(std::span<const int> counts) const;
  /// s s'. The states of a Potts spin are unit vectors to the corners of a simplex.
  [[nodiscard]] double product(int a, int b) const {
    if (!by_majority) return values[a] * values[b];
    return a == b ? 1 : -1.0 / (states() - 1);
  }
};

Sites sites_of(const Spec& spec);

/// The state of each site. An Ising spin that is down has 1.
using Colours = std::vector<std::uint8_t>;

/// A byte for each site.
PackedSpins pack_colours(const Colours& colours);
Colours unpack_colours(const PackedSpins& packed, int sites);

/// As the model's kind keeps a state.
PackedSpins pack_state(const Spec& spec, const Colours& colours);
Colours unpack_state(const Spec& spec, const PackedSpins& packed);

}  // namespace qdos::model
