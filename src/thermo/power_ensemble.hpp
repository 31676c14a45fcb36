// The canonical ensemble of an entropy that depends on Σ p^q alone.
#pragma once

#include <map>

#include "thermo/canonical.hpp"
#include "thermo/power_family.hpp"

namespace qdos::thermo {

class PowerEnsemble final : public Canonical {
 public:
  /// `lambda` gives the entropy's λ at any q. The spectrum must outlive the ensemble.
  PowerEnsemble(const Spectrum& spectrum, double q, Averages averages, double (*lambda)(double));

  [[nodiscard]] double zero() const override { return family_.spectrum().ground_energy(); }
  [[nodiscard]] Span excitations() const override {
    return {0, family_.spectrum().whole().mean.to_double()};
  }
  State equilibrium(double ln_t) override;
  [[nodiscard]] bool may_loop() const override { return entropy_.may_loop(); }
  State follow(const State& from, double ln_t) override;
  State revisit(const State& from) override;
  std::vector<State> branches(const Span& ln_t) override;
  State between(const State& first, const State& second, double ln_t) override;

 private:
  struct Sample : PowerState {
    double ln_t = 0;
    Wide entropy;
    Wide slope;  ///< d ln T / d ln T'

    [[nodiscard]] Wide free_energy(const Wide& t) const { return moments.mean - t * entropy; }
  };

  [[nodiscard]] Sample evaluate(const Place& place) const;
  /// Bisection visits the same places for every temperature, so their states are kept.
  const Sample& kept(const Place& place);
  [[nodiscard]] State describe(const Sample& sample, double ln_t) const;

  /// A state at ln_t between two whose temperatures enclose it; `low` has the lower place.
  [[nodiscard]] Sample solve(Sample low, Sample high, double ln_t) const;
  /// The nearest minimum of F that lies downhill.
  [[nodiscard]] Sample settle(Sample from, double ln_t) const;
  /// A state whose F is clearly below `root`'s and as low as any, or none.
  const Sample* search_lower(const Sample& root, double ln_t);
  /// Splits the gaps between neighbours until none is `coarse`.
  template <class Coarse>
  void subdivide(std::vector<const Sample*>& path, const Coarse& coarse);

  PowerEntropy entropy_;
  PowerFamily family_;
  std::map<Place, Sample> kept_;
};

}  // namespace qdos::thermo
