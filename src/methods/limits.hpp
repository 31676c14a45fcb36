// The refusal of a model that a method does not take.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string_view>

#include "model/spec.hpp"

namespace qdos::methods {

/// Throws std::invalid_argument, naming the key that sets the size, if the model has more than
/// `most` spins. `advice` ends the message.
inline void check_spins(const model::Spec& spec, std::string_view method, int most,
                        std::string_view advice = "") {
  if (spec.spins() <= most) return;
  throw std::invalid_argument(fmt::format("{}: {} is limited to {} spins, and this model has {}{}",
                                          spec.size_key(), method, most, spec.spins(), advice));
}

/// Throws std::invalid_argument, naming the key, if the model has a field, an open boundary or
/// unequal sides. `advice` ends the message.
inline void check_symmetric(const model::Spec& spec, std::string_view method,
                            std::string_view advice) {
  const auto refuse_if = [&](bool found, std::string_view key, std::string_view what) {
    if (!found) return;
    throw std::invalid_argument(
        fmt::format("model.{}: {} does not take {}{}", key, method, what, advice));
  };
  refuse_if(spec.field != 0, "field", "a field");
  refuse_if(!spec.site_fields.empty(), "couplings", "fields");
  refuse_if(spec.periodic_axes() < spec.dimension(), "boundary", "open boundaries");
  refuse_if(!spec.equal_sides(), "shape", "unequal sides");
}

}  // namespace qdos::methods
