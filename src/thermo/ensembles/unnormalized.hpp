// Tsallis's entropy with the averages Σ p^q O, whose weights do not sum to 1.
#pragma once

#include "thermo/ensembles/canonical.hpp"
#include "thermo/ensembles/power_family.hpp"

namespace qdos::thermo {

/// Its states are the escort states at T' = T - (1-q) E_0, so it depends on the zero of energy.
class UnnormalizedEnsemble final : public Canonical {
 public:
  /// The spectrum must outlive the ensemble.
  UnnormalizedEnsemble(const Spectrum& spectrum, double q)
      : s_(1 - q), family_(spectrum, PowerLaw::of(q, Averages::escort)) {}

  [[nodiscard]] double zero() const override { return 0; }
  [[nodiscard]] Span excitations() const override;
  State equilibrium(double ln_t) override;

 private:
  double s_;
  PowerFamily family_;
};

}  // namespace qdos::thermo
