// The one-parameter functions behind Tsallis statistics, smooth as the parameter passes 0.
#pragma once

#include <cmath>
#include <optional>

#include "qdos/thermo/curve.hpp"
#include "qdos/thermo/wide.hpp"

namespace qdos::thermo {

/// (e^(k x) - 1) / k. With k = 1 - q it turns the Rényi entropy into the Tsallis entropy.
inline Wide deformed_expm1(double k, double x) {
  if (k == 0) return x;
  return k * x < 700 ? Wide(std::expm1(k * x)) / k : Wide::exp(k * x) / k;
}

/// ln(1 + k x) / k, for k x > -1.
inline double deformed_log1p(double k, const Wide& x) {
  if (k == 0) return x.to_double();
  const Wide product = k * x;
  return (product < 1e300 ? std::log1p(product.to_double()) : product.ln()) / k;
}

/// The weight (1 - s E/T')^(r/s), with r = 1 - s. Escort averages at q and standard averages at 1/q
/// both average with it.
struct PowerLaw {
  double s = 0;
  double r = 1;  ///< Kept beside s, since either may be tiny.

  static PowerLaw of(double q, Averages averages) {
    return averages == Averages::standard ? PowerLaw{(q - 1) / q, 1 / q} : PowerLaw{1 - q, q};
  }
};

/// An entropy that depends on Σ p^q alone, through the Rényi entropy R: S = (e^(λR) - 1) / λ.
struct PowerEntropy {
  PowerLaw law;
  double lambda = 0;
  double dual_lambda = 0;  ///< λ at 1/q.

  [[nodiscard]] Wide entropy(double renyi) const { return deformed_expm1(lambda, renyi); }
  /// From T_R = T' - sU, for which dR/dU = 1/T_R.
  [[nodiscard]] double ln_t(const Wide& t_renyi, double renyi) const {
    return t_renyi.ln() - lambda * renyi;
  }
  [[nodiscard]] Auxiliary auxiliary(const Wide& t_prime, const Wide& t_renyi, double renyi) const {
    return {t_prime.ln(), t_renyi.ln(), t_renyi.ln() - dual_lambda * renyi};
  }
  /// d ln T / dT', times T_R. `response` is dU/dT'.
  [[nodiscard]] Wide stiffness(const Wide& response) const {
    return 1 - (law.s + lambda) * response;
  }
  /// Absent at the very turning point of a loop.
  [[nodiscard]] std::optional<Wide> heat_capacity(const Wide& response, double renyi) const {
    if (stiffness(response) == 0) return std::nullopt;
    return Wide::exp(lambda * renyi) * response / stiffness(response);
  }
  [[nodiscard]] bool may_loop() const { return law.s + lambda > 0; }
};

}  // namespace qdos::thermo
