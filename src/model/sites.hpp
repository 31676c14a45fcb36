// What sits on a site, whatever the geometry: its states, their energies, and what they add to M.
#pragma once

#include <string>
#include <vector>

#include "qdos/model/spec.hpp"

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
};

/// Ising spins have code of their own, and are not asked for here.
Sites sites_of(const Spec& spec);

}  // namespace qdos::model
