// Where ln Ω of a long-range lattice has no structure finer than a flip.
#pragma once

#include <optional>

#include "model/model.hpp"

namespace qdos::methods::how {

/// The energy from which that is so up to the peak, if any. It is known for periodic ferromagnets
/// without a field.
std::optional<model::Energy> smooth_from(const model::Model& model);

}  // namespace qdos::methods::how
