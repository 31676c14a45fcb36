// `enumerate` for sites of any number of states. It visits all Q^N, with no use of symmetry.
#pragma once

#include <memory>

#include "qdos/methods/method.hpp"

namespace qdos::methods {

std::unique_ptr<Method> make_species_count(const model::Spec& spec);

}  // namespace qdos::methods
