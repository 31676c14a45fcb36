// The snapshot of a state of a long-range lattice: where each of its moves would lead.
#pragma once

#include "methods/how/walkers/flip_weights.hpp"
#include "methods/how/walkers/walkers.hpp"
#include "model/spin_state.hpp"

namespace qdos::methods::how {

/// The grid must outlive it.
class FlipCounter {
 public:
  FlipCounter(const model::Model& model, const Grid& grid, const Layout& layout)
      : inversion_(model.symmetries().inversion), grid_(grid), weights_(grid, layout) {}

  void count(const model::SpinState& state, const Entry& entry) const;

 private:
  bool inversion_;
  const Grid& grid_;
  FlipWeights weights_;
};

}  // namespace qdos::methods::how
