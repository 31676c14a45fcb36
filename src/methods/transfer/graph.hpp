// A sparse model as whole multiples of one value.
#pragma once

#include <vector>

#include "model/model.hpp"

namespace qdos::methods::transfer {

/// The *penalty* of a state is Σ|J| + Σ|h| over the terms that it does not satisfy, in units of the
/// greatest common divisor of all terms.
struct Graph {
  std::vector<std::vector<model::Neighbour>> neighbours;
  std::vector<model::Energy> fields;
  model::Energy divisor = 1;   ///< In the model's units, like the next two.
  model::Energy origin = 0;    ///< The energy at a penalty of 0.
  model::Energy left_out = 0;  ///< A field on every spin that is not in `fields`.

  /// With `leave_out_field`, a field that is the same on all spins goes to `left_out`.
  Graph(const model::Model& model, bool leave_out_field);

  [[nodiscard]] int spins() const { return static_cast<int>(fields.size()); }
  [[nodiscard]] model::Energy energy(model::Energy penalty, int down_spins = 0) const {
    return origin + 2 * (divisor * penalty + left_out * down_spins);
  }
  [[nodiscard]] bool has_field() const;
  /// Σ|J| + |h| at a spin.
  [[nodiscard]] model::Energy strength(int spin) const;
  /// Whether every cycle is even.
  [[nodiscard]] bool bipartite() const;
};

/// Every state has the penalty first + k × stride, for some k below count.
struct Penalties {
  model::Energy first = 0;
  model::Energy stride = 1;
  model::Energy count = 0;
  model::Energy total = 0;  ///< That of all terms together.
};

Penalties penalties_of(const Graph& graph);

}  // namespace qdos::methods::transfer
