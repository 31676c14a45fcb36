// The exact density of states of a narrow graph, summed spin by spin.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace qdos::methods {

/// Takes up to a second, for it searches for the order of the spins.
std::unique_ptr<Method> make_transfer(const model::Spec& spec, Magnetization magnetization);

}  // namespace qdos::methods
