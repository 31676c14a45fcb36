// The energy of one state, for those who keep no local fields.
#pragma once

#include "model/model.hpp"

namespace qdos::model {

/// The model is not dense, and may have any precision.
Energy energy_of(const Model& model, const PackedSpins& state);

}  // namespace qdos::model
