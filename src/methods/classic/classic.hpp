// The overlapping-windows method as Salazar and Toral give it: no weights, and a fixed number of
// counts.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace qdos::methods {

std::unique_ptr<Method> make_classic(const model::Spec& spec, const Settings& settings);

}  // namespace qdos::methods
