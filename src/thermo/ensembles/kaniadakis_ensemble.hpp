// The canonical ensemble of the Kaniadakis entropy, with standard averages.
//
// With u = -ln p, the entropy is the mean of sinh(κu) / κ. At equilibrium
// z = 1 + sinh(κu) / κ - cosh(κu) equals z_0 + E/T, so that κu = atanh κ + asinh y, with
// y = κ (z - 1) / √(1 - κ²).
#pragma once

#include "thermo/ensembles/canonical.hpp"
#include "thermo/spectrum/power_sums.hpp"

namespace qdos::thermo {

/// sinh(κu) / κ
Wide kaniadakis_surprisal(double kappa, double u);

class KaniadakisEnsemble final : public Canonical {
 public:
  /// κ is above 0. The spectrum must outlive the ensemble.
  KaniadakisEnsemble(const Spectrum& spectrum, double kappa);

  [[nodiscard]] double zero() const override { return spectrum_->ground_energy(); }
  [[nodiscard]] Span excitations() const override {
    return {0, spectrum_->whole().mean.to_double()};
  }
  State equilibrium(double ln_t) override;
  State follow(const State& from, double ln_t) override;

 private:
  /// The probabilities at some z_0, which need not sum to 1. A state's place is its ln z_0.
  struct Sample {
    double ln_z_0 = 0;
    Wide y_0;
    Wide slope;  ///< dy/dE
    double u_0 = 0;
    Moments ground{};
    PowerSums excited{};  ///< Their base is √(1 + y²).
    Moments yielding{};   ///< Of all lines, under p du/dz.

    [[nodiscard]] Wide total() const { return ground.weight + excited.plain.weight; }
  };

  [[nodiscard]] Sample evaluate(double ln_z_0, double ln_t) const;
  [[nodiscard]] State describe(const Sample& sample, double ln_t) const;

  const Spectrum* spectrum_;
  double kappa_;
  double norm_;  // √(1 - κ²)
};

}  // namespace qdos::thermo
