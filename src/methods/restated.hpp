// Methods work in Convention::qdos, without an offset. Here their results become those of the
// user's Hamiltonian.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace qdos::methods {

/// What is to become of a staggered order.
enum class Staggered : std::uint8_t { as_it_is, in_mirror, left_out };

/// `method`, whose results are those of model::in_own_convention(spec), with results for `spec`.
/// Throws std::invalid_argument for an offset that is too large.
std::unique_ptr<Method> restated(const model::Spec& spec, std::unique_ptr<Method> method,
                                 Staggered staggered = Staggered::as_it_is);

/// The same for a ground state alone.
levels::Ground restated(const model::Spec& spec, levels::Ground ground);

}  // namespace qdos::methods
