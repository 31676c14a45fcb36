// The canonical ensemble, with standard averages, of any entropy Σ σ(p_i) whose σ is concave.
#pragma once

#include <functional>
#include <utility>

#include "thermo/ensembles/canonical.hpp"
#include "thermo/spectrum/spectrum.hpp"

namespace qdos::thermo {

/// An entropy in terms of u = -ln p. At equilibrium z = σ'(p) - σ'(1) equals z_0 + E/T, so u as a
/// function of z gives the probabilities. It may grow no faster than z, and σ/p must be of the
/// order of z, as for every entropy without a cut-off.
struct TraceForm {
  std::function<Wide(double u)> surprisal;     ///< σ(p) / p
  std::function<double(const Wide& z)> u;      ///< Rises from 0 at z = 0.
  std::function<Wide(const Wide& z)> u_slope;  ///< du/dz
};

class TraceFormEnsemble final : public Canonical {
 public:
  /// The spectrum must outlive the ensemble.
  TraceFormEnsemble(const Spectrum& spectrum, TraceForm form)
      : spectrum_(&spectrum), form_(std::move(form)) {}

  [[nodiscard]] double zero() const override { return spectrum_->ground_energy(); }
  [[nodiscard]] Span excitations() const override {
    return {0, spectrum_->whole().mean.to_double()};
  }
  State equilibrium(double ln_t) override;

 private:
  [[nodiscard]] Terms excited(const Wide& z_0, const Wide& beta) const;
  [[nodiscard]] Moments ground(const Wide& z_0) const;
  /// The z_0 at which the probabilities sum to 1.
  [[nodiscard]] Wide normalise(const Wide& beta) const;

  const Spectrum* spectrum_;
  TraceForm form_;
};

}  // namespace qdos::thermo
