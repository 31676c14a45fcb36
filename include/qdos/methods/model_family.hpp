// What a table must know of its model to tell which others are sizes of the same one.
#pragma once

#include "qdos/levels/level_table.hpp"
#include "qdos/model/spec.hpp"

namespace qdos::methods {

levels::Family family_of(const model::Spec& spec);

}  // namespace qdos::methods
