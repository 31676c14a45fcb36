#include "methods/metropolis/excitations.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>

#include "methods/table_building.hpp"
#include "qdos/model/spin_state.hpp"

namespace qdos::methods::metropolis {

thermo::Magnetization magnetization_of(const model::Model& model, int magnetization) {
  return {static_cast<double>(std::abs(magnetization)),
          mean_moments(model, levels::moments_of(magnetization), 1)};
}

Excitations excitations_of(const model::Model& model) {
  const model::SpinState ground(model, model.ground().value().state);
  const int spins = model.spins();
  const bool field = !model.symmetries().inversion;
  std::map<model::Energy, Excitation> by_energy;
  const auto add = [&](model::Energy energy, int magnetization, double count) {
    Excitation& level = by_energy[energy];
    level.energy = model.to_real(energy);
    level.count += count;
    const thermo::Magnetization gain =
        magnetization_of(model, magnetization).plus(level.magnetization, -1);
    level.magnetization = level.magnetization.plus(gain, count / level.count);
  };

  // On a chain, the walls of a domain of any length cost no more than those of one flip.
  const bool chain = spins == 2 || (!model.dense() && model.spec().dimension == 1);
  const bool ring = chain && model.symmetries().translation[0];
  model::SpinState domain = ground;
  const double placements = (ring ? spins : 2) / (field ? 1.0 : 2.0);
  for (int site = 0; chain && site + 1 < spins; ++site) {
    domain.flip(site);
    add(domain.energy() - ground.energy(), domain.magnetization(), placements);
  }

  Excitations excitations;
  model::Energy cheapest = ground.flip_change(0);
  for (int site = 0; site < spins; ++site) {
    const model::Energy energy = ground.flip_change(site);
    cheapest = std::min(cheapest, energy);
    excitations.flips_alike &= energy == ground.flip_change(0);
    const bool is_domain = ring || (chain && (site == 0 || site == spins - 1));
    if (!is_domain) add(energy, ground.magnetization() - 2 * ground.spins()[site], 1);
  }
  if (field) add(ground.inversion_change(), -ground.magnetization(), 1);

  excitations.cheapest_flip = by_energy.at(cheapest);
  for (const auto& entry : by_energy) excitations.known.push_back(entry.second);
  return excitations;
}

}  // namespace qdos::methods::metropolis
