// S = Σ (p^(1-κ) - p^(1+κ)) / 2κ, which is the mean of sinh(κu) / κ with u = -ln p.
#include "thermo/ensembles/kaniadakis_ensemble.hpp"
#include "thermo/entropies/entropy.hpp"

namespace qdos::thermo {
namespace {

Equiprobable equiprobable(double kappa, double ln_omega) {
  const Wide slope = (Wide::exp(kappa * ln_omega) + Wide::exp(-kappa * ln_omega)) / 2;
  return {kaniadakis_surprisal(kappa, ln_omega), slope.ln()};
}

std::unique_ptr<Canonical> canonical(const Spectrum& spectrum, double kappa, Averages averages) {
  // Boltzmann's weights are right to κ² u³, which is far below rounding here.
  if (kappa < 1e-30) return tsallis().canonical(spectrum, 1, averages);
  return std::make_unique<KaniadakisEnsemble>(spectrum, kappa);
}

}  // namespace

Entropy kaniadakis() {
  return {.name = "kaniadakis",
          .parameter = "kappa",
          .parameter_range = {0, 0.999999},
          .averages = {Averages::standard},
          .equiprobable = equiprobable,
          .canonical = canonical};
}

}  // namespace qdos::thermo
