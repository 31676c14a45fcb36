#include "methods/metropolis/excitations.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <optional>

#include "methods/table_building.hpp"
#include "model/lattice.hpp"
#include "qdos/model/spin_state.hpp"

namespace qdos::methods::metropolis {
namespace {

/// Of a short-range chain, strip or bar: the axis that is longer than the others.
std::optional<int> long_axis(const model::Model& model, const model::Lattice& lattice) {
  if (model.dense() && model.spins() > 2) return std::nullopt;
  for (int axis = 0; axis < model::max_dimension; ++axis) {
    const auto other = [&](int turns) {
      return lattice.side((axis + turns) % model::max_dimension);
    };
    if (lattice.side(axis) > std::max(other(1), other(2))) return axis;
  }
  return std::nullopt;
}

/// Flips the spins that have this coordinate along the axis.
void flip_layer(const model::Lattice& lattice, int axis, int layer, model::SpinState& state) {
  const int stride = lattice.stride(axis);
  for (int first = layer * stride; first < lattice.sites(); first += stride * lattice.side(axis)) {
    for (int site = first; site < first + stride; ++site) state.flip(site);
  }
}

}  // namespace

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

  Excitations excitations;
  // Along a long axis, the walls of a domain cost the same whatever its length.
  const model::Lattice lattice(model.spec());
  const std::optional<int> axis = long_axis(model, lattice);
  const int layers = axis ? lattice.side(*axis) : 0;
  const bool chain = layers == spins;
  const bool wraps = axis && lattice.wraps(*axis);
  const double placements = (wraps ? layers : 2) / (field ? 1.0 : 2.0);
  model::SpinState domain = ground;
  for (int layer = 0; layer + 1 < layers; ++layer) {
    flip_layer(lattice, *axis, layer, domain);
    const model::Energy energy = domain.energy() - ground.energy();
    if (chain) {
      add(energy, domain.magnetization(), placements);
    } else {
      excitations.walls.push_back(
          {model.to_real(energy), placements, magnetization_of(model, domain.magnetization())});
    }
  }

  model::Energy cheapest = ground.flip_change(0);
  for (int site = 0; site < spins; ++site) {
    const model::Energy energy = ground.flip_change(site);
    cheapest = std::min(cheapest, energy);
    excitations.flips_alike &= energy == ground.flip_change(0);
    const bool is_domain = chain && (wraps || site == 0 || site == spins - 1);
    if (!is_domain) add(energy, ground.magnetization() - 2 * ground.spins()[site], 1);
  }
  if (field) add(ground.inversion_change(), -ground.magnetization(), 1);

  excitations.cheapest_flip = by_energy.at(cheapest);
  for (const auto& entry : by_energy) excitations.known.push_back(entry.second);
  return excitations;
}

}  // namespace qdos::methods::metropolis
