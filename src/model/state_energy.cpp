#include "model/state_energy.hpp"

#include "model/species.hpp"

namespace qdos::model {

Energy energy_of(const Model& model, const PackedSpins& state) {
  if (const Species* species = model.species()) {
    return species->energy_of(unpack_colours(state, model.spins()));
  }
  Energy energy = 0;
  for (int site = 0; site < model.spins(); ++site) {
    if (!is_down(state, site)) continue;
    energy += 2 * model.field(site);
    for (const auto [other, coupling] : model.neighbours(site)) {
      if (!is_down(state, other)) energy += 2 * coupling;
    }
  }
  return energy;
}

}  // namespace qdos::model
