// S = (1 - Σ p^q) / (q - 1)
#include "thermo/ensembles/power_ensemble.hpp"
#include "thermo/ensembles/unnormalized.hpp"
#include "thermo/entropies/entropy.hpp"

namespace qdos::thermo {
namespace {

Equiprobable equiprobable(double q, double ln_omega) {
  return {deformed_expm1(1 - q, ln_omega), (1 - q) * ln_omega};
}

std::unique_ptr<Canonical> canonical(const Spectrum& spectrum, double q, Averages averages) {
  if (averages == Averages::unnormalized)
    return std::make_unique<UnnormalizedEnsemble>(spectrum, q);
  return std::make_unique<PowerEnsemble>(spectrum, q, averages, [](double at) { return 1 - at; });
}

}  // namespace

Entropy tsallis() {
  return {.name = "tsallis",
          .parameter = "q",
          .parameter_range = q_range,
          .averages = {Averages::escort, Averages::standard, Averages::unnormalized},
          .equiprobable = equiprobable,
          .canonical = canonical};
}

}  // namespace qdos::thermo
