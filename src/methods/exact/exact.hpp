// Level tables from closed forms.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace qdos::methods {

/// For the short-range chain, the short-range square lattice, and alpha = 0 in any dimension.
/// Throws std::invalid_argument for any other model, and for too large a square lattice.
std::unique_ptr<Method> make_exact(const model::Spec& spec);

}  // namespace qdos::methods
