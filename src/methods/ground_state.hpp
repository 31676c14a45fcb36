// What a model's couplings say of a state, with no level table.
#pragma once

#include <optional>

#include "qdos/levels/level_table.hpp"
#include "qdos/model/spec.hpp"
#include "qdos/model/spin_state.hpp"

namespace qdos::methods {

/// A state that satisfies every bond; none if the model is frustrated.
std::optional<model::PackedSpins> unfrustrated_state(const model::Spec& spec);

/// The state, with its energy from the couplings as given: on an edge list, the double nearest to
/// the exact sum of their decimals. If it satisfies every bond it is proven, and has its exact
/// degeneracy. Otherwise it is not, and its degeneracy is left at 0 for the caller to fill in.
levels::Ground describe_state(const model::Spec& spec, const model::PackedSpins& state);

}  // namespace qdos::methods
