#include "methods/how/walkers/kind.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/crystal.hpp"

namespace qdos::methods::how {

void Ends::notice(std::span<const Snapshot> snapshots, const Walkers& walkers) {
  for (int walker = 0; const Snapshot& each : snapshots) {
    if (each.energy < lowest.energy) lowest = {each.energy, walkers.spins(walker)};
    if (each.energy > highest.energy) highest = {each.energy, walkers.spins(walker)};
    ++walker;
  }
}

void Ends::include(const Ends& other) {
  if (other.lowest.energy < lowest.energy) lowest = other.lowest;
  if (other.highest.energy > highest.energy) highest = other.highest;
}

Forecast Forecast::for_spins(int spins) const {
  const double size = spins / 1000.0;
  return {least_cost * std::pow(size, 1.3), price * size * size};
}

double Forecast::cost(double target_error) const {
  constexpr double least_of_any_run = 0.15;
  return least_of_any_run + std::max(least_cost, price / (target_error * target_error));
}

model::Precision precision_for(const model::Spec& spec) {
  return spec.interaction == model::Interaction::long_range && !model::is_listed(spec)
             ? model::Precision::sampling
             : model::Precision::counting;
}

std::unique_ptr<WalkerKind> walkers_for(const model::Model& model, Repertoire repertoire) {
  if (model.species() != nullptr) return species_walkers(model, repertoire);
  return model.dense() ? long_range_walkers(model, repertoire) : graph_walkers(model, repertoire);
}

model::PackedSpins random_spins(int spins, task::Random& random) {
  return model::pack_spins(spins, [&](int) { return random.below(2); });
}

std::vector<Member> random_members(const WalkerKind& kind, int count, task::Random& random) {
  std::vector<Member> members;
  for (int family = 0; family < count; ++family) {
    model::PackedSpins state = kind.random_state(random);
    const Energy energy = kind.energy_of(state);
    members.push_back({std::move(state), energy, family});
  }
  return members;
}

}  // namespace qdos::methods::how
