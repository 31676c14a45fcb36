// `enumerate` for sites of any kind, and with any observable. It visits all Q^N states, with no use
// of symmetry.
#pragma once

#include <memory>

#include "methods/method.hpp"
#include "methods/observables/observable.hpp"

namespace qdos::methods {

/// If `joint`, it keeps Ω(E, M) or refuses the model.
std::unique_ptr<Method> make_one_by_one(const model::Spec& spec, Observables observables,
                                        bool joint);

/// Whether `enumerate` does. Ising spins have a far quicker way, which knows only M. They give that
/// up for what was asked, and for an order that was not if the run stays short.
bool counts_one_by_one(const model::Spec& spec, const Settings& settings,
                       const Observables& observables);

}  // namespace qdos::methods
