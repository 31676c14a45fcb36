// The exact lowest state of a narrow graph, for methods that could otherwise miss it.
#pragma once

#include <optional>

#include "model/model.hpp"
#include "model/packed_spins.hpp"

namespace qdos::methods::transfer {

/// Takes a few seconds at most, for any couplings and fields. None for a model that is too wide for
/// that.
std::optional<model::PackedSpins> prove_lowest_state(const model::Model& model);

}  // namespace qdos::methods::transfer
