#include "thermo/observables/observable.hpp"

namespace qdos::thermo {

std::vector<std::string> observable_names() {
  std::vector<std::string> names;
  for (const Observable& observable : all_observables()) names.emplace_back(observable.name);
  return names;
}

void derive_observables(Quantities& values, double ln_t, double zero) {
  values.observables.clear();
  Quantities averages = values;
  averages.energy += zero;
  averages.free_energy += zero;
  const Wide t = Wide::exp(ln_t);
  for (const Observable& observable : all_observables()) {
    values.observables.push_back(observable.value(averages, t));
  }
}

}  // namespace qdos::thermo
