// The state that satisfies a model's terms, if one does.
#pragma once

#include <vector>

#include "model/packed_spins.hpp"
#include "model/terms.hpp"

namespace qdos::model {

/// A tree of bonds across each connected part of a model, and a state that satisfies them. A tree
/// with fields is turned the way that they favour in sum.
struct Forest {
  int trees = 0;  ///< Those without a field, which can be inverted at no cost.
  PackedSpins state;
  bool frustrated = false;  ///< If not, the state satisfies all other bonds and all fields too.
  bool connected = false;   ///< One tree spans all spins.
};

/// With a `sign` of -1, for the terms negated: the state then aims at the highest energy.
Forest span_forest(int spins, const std::vector<Term>& terms, int sign = 1);

/// Whether the term adds twice its value to the state's energy.
inline bool is_broken(const Term& term, const PackedSpins& state) {
  return is_down(state, term.i) != (!is_field(term) && is_down(state, term.j));
}

/// Whether every term has the lower of its two energies, or with a `sign` of -1 the higher.
bool satisfies(const PackedSpins& state, const std::vector<Term>& terms, int sign = 1);

}  // namespace qdos::model
