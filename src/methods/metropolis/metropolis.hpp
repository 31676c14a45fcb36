// Metropolis sampling at fixed T', with the entropy found by integration.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace qdos::methods {

constexpr int max_metropolis_spins = 10'000;
constexpr std::size_t max_metropolis_curves = 100;

std::unique_ptr<Method> make_metropolis(const model::Spec& spec, const Settings& settings,
                                        const thermo::Request& request);

}  // namespace qdos::methods
