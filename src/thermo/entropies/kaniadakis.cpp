// S = Σ (p^(1-κ) - p^(1+κ)) / 2κ, which is the mean of sinh(κu) / κ with u = -ln p.
#include "thermo/ensembles/trace_form.hpp"
#include "thermo/entropies/entropy.hpp"
#include "thermo/math/deformed.hpp"

namespace qdos::thermo {
namespace {

Wide surprisal(double kappa, double u) {
  return (deformed_expm1(kappa, u) + deformed_expm1(-kappa, u)) / 2;
}

Equiprobable equiprobable(double kappa, double ln_omega) {
  const Wide slope = (Wide::exp(kappa * ln_omega) + Wide::exp(-kappa * ln_omega)) / 2;
  return {surprisal(kappa, ln_omega), slope.ln()};
}

// z - 1 = sinh(κu) / κ - cosh(κu) = sinh(κu - atanh κ) × norm / κ
std::unique_ptr<Canonical> canonical(const Spectrum& spectrum, double kappa,
                                     Averages /*standard*/) {
  const double norm = std::sqrt(1 - kappa * kappa);
  const double phase = std::atanh(kappa);
  const auto u = [=](const Wide& z) {
    if (kappa == 0) return z.to_double();
    const double sinh = kappa / norm * (z.to_double() - 1);
    return (phase + (sinh < 1e150 ? std::asinh(sinh) : (2 * kappa / norm * z).ln())) / kappa;
  };
  const auto u_slope = [=](const Wide& z) {
    return 1 / sqrt(norm * norm + kappa * (z - 1) * kappa * (z - 1));
  };
  return std::make_unique<TraceFormEnsemble>(
      spectrum, TraceForm{[=](double at) { return surprisal(kappa, at); }, u, u_slope});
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
