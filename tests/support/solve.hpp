// From a model to its result in one call.
#pragma once

#include "methods/method.hpp"
#include "support/serial.hpp"

namespace qdos::testing {

inline methods::Result solve(const model::Spec& spec, const methods::Settings& settings,
                             bool interrupt = false) {
  const auto method = methods::make_method(spec, settings);
  run_serially(*method, interrupt);
  return method->result().value();
}

inline levels::LevelTable enumerated(const model::Spec& spec) {
  return solve(spec, {.name = methods::Name::enumerate}).table;
}

}  // namespace qdos::testing
