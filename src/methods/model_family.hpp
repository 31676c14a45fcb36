// What a table must know of its model to tell which others are sizes of the same one.
#pragma once

#include "model/spec.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

levels::Family family_of(const model::Spec& spec);

}  // namespace qdos::methods
