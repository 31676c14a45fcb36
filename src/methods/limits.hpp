// The refusal of a model that is too large for a method.
#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string_view>

#include "qdos/model/spec.hpp"

namespace qdos::methods {

/// Throws std::invalid_argument, naming the key that sets the size, if the model has more than
/// `most` spins. `advice` ends the message.
inline void check_spins(const model::Spec& spec, std::string_view method, int most,
                        std::string_view advice = "") {
  if (spec.spins() <= most) return;
  const bool listed = spec.interaction == model::Interaction::edge_list;
  const char* lattice_key = spec.shape.empty() ? "size" : "shape";
  throw std::invalid_argument(
      fmt::format("model.{}: {} is limited to {} spins, and this model has {}{}",
                  listed ? "couplings" : lattice_key, method, most, spec.spins(), advice));
}

}  // namespace qdos::methods
