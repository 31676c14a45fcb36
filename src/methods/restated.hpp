// Methods work in Convention::qdos. Here their results become those of the user's Hamiltonian.
#pragma once

#include <memory>

#include "qdos/methods/method.hpp"

namespace qdos::methods {

/// `method`, whose results are those of model::in_own_convention(spec), with results for `spec`.
std::unique_ptr<Method> restated(const model::Spec& spec, std::unique_ptr<Method> method);

/// The same for a ground state alone.
levels::Ground restated(const model::Spec& spec, levels::Ground ground);

}  // namespace qdos::methods
