// The couplings and fields of a Spec as real numbers, with strength and images worked in.
#pragma once

#include <vector>

#include "model/spec.hpp"

namespace qdos::model {

/// A coupling, or with i = j the field on spin i.
using Term = Bond;

inline bool is_field(const Term& term) { return term.i == term.j; }

/// Of a short-range lattice or an edge list: the couplings, then the fields, and none that is 0. A
/// product or sum of the user's numbers is the double nearest to that of their decimals.
std::vector<Term> terms_of(const Spec& spec);

/// Of a long-range lattice: J = scale × relative[displacement].
struct Profile {
  std::vector<long double> relative;  ///< From 0 to 1.
  long double scale = 1;
};

Profile profile_of(const Spec& spec);

/// Whether every J of a lattice is positive.
inline bool is_ferromagnet(const Spec& spec) { return spec.kac || spec.strength > 0; }

}  // namespace qdos::model
