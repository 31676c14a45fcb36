// S = ln(Σ p^q) / (1 - q)
#include "thermo/ensembles/power_ensemble.hpp"
#include "thermo/entropies/entropy.hpp"

namespace qdos::thermo {
namespace {

Equiprobable equiprobable(double /*q*/, double ln_omega) { return {ln_omega, 0}; }

std::unique_ptr<Canonical> canonical(const Spectrum& spectrum, double q, Averages averages) {
  return std::make_unique<PowerEnsemble>(spectrum, q, averages, [](double) { return 0.0; });
}

}  // namespace

Entropy renyi() {
  return {.name = "renyi",
          .parameter = "q",
          .parameter_range = q_range,
          .averages = {Averages::escort, Averages::standard},
          .equiprobable = equiprobable,
          .canonical = canonical};
}

}  // namespace qdos::thermo
