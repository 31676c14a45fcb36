// Exact enumeration of all 2^N states.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace qdos::methods {

constexpr int max_enumerated_spins = 56;

std::unique_ptr<Method> make_enumeration(const model::Spec& spec);

}  // namespace qdos::methods
