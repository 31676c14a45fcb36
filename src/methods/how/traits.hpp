// What the sampler reads off a model: which walkers suit it, and what their steps cost.
#pragma once

#include <cstdint>

#include "qdos/model/model.hpp"

namespace qdos::methods::how {

/// Short-range lattices are walked in vector lanes, other models by single walkers.
inline bool uses_lanes(const model::Model& model) {
  return model.spec().interaction == model::Interaction::short_range;
}

/// Whether inverting a sublattice maps E to E_max - E, so that half the spectrum gives the rest.
inline bool mirrored(const model::Model& model) {
  return uses_lanes(model) && model.spec().size % 2 == 0;
}

/// The root mean square of a flip's energy at infinite temperature, in the model's units.
double typical_flip(const model::Model& model);

/// A step of one walker. The costs come from fixed constants, not from clocks, so that the work
/// dealt does not depend on the machine.
struct Step {
  std::int64_t attempts = 1;
  double cost = 0;
};

/// For a single walker that accepts this share of its attempts.
Step single_step(const model::Model& model, double acceptance);
Step lane_step(const model::Model& model);

/// About how many flips wide a single walker's window is. Windows are narrowest at the ends of the
/// range, where walkers are slow and needs differ most.
int window_flips(const model::Model& model, int flips_to_end);

/// The sweeps of N attempts that a newly placed walker takes before it is measured.
double settling_sweeps(const model::Model& model);

}  // namespace qdos::methods::how
