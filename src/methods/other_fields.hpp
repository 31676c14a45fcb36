// From Ω(E, M) to the table of the same model in another uniform field.
#pragma once

#include "model/spec.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

/// `table` is that of `spec`, and `field` takes the place of spec.field. The result has the label
/// `field`, and no observables. Throws std::invalid_argument if M is not what a field couples to.
levels::LevelTable in_field(const levels::LevelTable& table, model::Spec spec, double field);

}  // namespace qdos::methods
