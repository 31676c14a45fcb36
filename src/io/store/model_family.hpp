// What a table must know of its model, beyond what dos.h5 keeps in attributes.
#pragma once

#include "qdos/levels/level_table.hpp"
#include "qdos/model/spec.hpp"

namespace qdos::io {

levels::Family family_of(const model::Spec& spec);

}  // namespace qdos::io
