// What a model's couplings and fields say of a state, with no level table.
#pragma once

#include <optional>
#include <string>

#include "model/forest.hpp"
#include "model/spec.hpp"
#include "model/spin_state.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

using model::Forest;

/// Of an edge list or a short-range lattice. With a `sign` of -1, for the couplings and fields
/// negated: the state then aims at the highest energy.
Forest span_forest(const model::Spec& spec, int sign = 1);

/// A state that satisfies every bond and field; none if the model is frustrated.
std::optional<model::PackedSpins> unfrustrated_state(const model::Spec& spec);

/// The state, with its energy from the couplings and fields as given: unless the range is long, the
/// double nearest to the exact sum of their decimals. If it satisfies all of them it is proven, and
/// has its exact degeneracy. Otherwise it is not, and its degeneracy is left at 0 for the caller to
/// fill in.
levels::Ground describe_state(const model::Spec& spec, const model::PackedSpins& state);

/// A letter for each site, such as + or -, and back.
std::string text_of(const model::Spec& spec, const model::PackedSpins& state);
model::PackedSpins state_of(const model::Spec& spec, const std::string& text);

}  // namespace qdos::methods
