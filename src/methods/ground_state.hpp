// What a model's couplings say of a state, with no level table.
#pragma once

#include <optional>

#include "qdos/levels/level_table.hpp"
#include "qdos/model/spec.hpp"
#include "qdos/model/spin_state.hpp"

namespace qdos::methods {

/// A tree of bonds across each connected part of an edge list, and a state that satisfies them.
struct Forest {
  int trees = 0;
  model::PackedSpins state;
  bool frustrated = false;  ///< If not, the state satisfies all other bonds too.
};

/// With a `sign` of -1, for the couplings negated: the state then aims at the highest energy.
Forest span_forest(const model::Spec& spec, int sign = 1);

/// A state that satisfies every bond; none if the model is frustrated.
std::optional<model::PackedSpins> unfrustrated_state(const model::Spec& spec);

/// The state, with its energy from the couplings as given: on an edge list, the double nearest to
/// the exact sum of their decimals. If it satisfies every bond it is proven, and has its exact
/// degeneracy. Otherwise it is not, and its degeneracy is left at 0 for the caller to fill in.
levels::Ground describe_state(const model::Spec& spec, const model::PackedSpins& state);

}  // namespace qdos::methods
