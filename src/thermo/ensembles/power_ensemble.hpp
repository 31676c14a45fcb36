// The canonical ensemble of an entropy that depends on Σ p^q alone.
#pragma once

#include <deque>
#include <map>

#include "thermo/ensembles/canonical.hpp"
#include "thermo/ensembles/power_family.hpp"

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
  [[nodiscard]] std::optional<PowerEntropy> power_entropy() const override { return entropy_; }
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

  /// The stretch between two kept states, with what bounds F there at every temperature.
  struct Gap {
    const Sample* low;
    const Sample* high;
    /// No state inside has an F clearly below those of both ends and of this U and S.
    Wide mean{};
    Wide entropy{};
    bool empty = false;   ///< Its ends are one state, to rounding.
    bool rising = false;  ///< T rises all the way, so F has at most one minimum.
    /// The index of its lower half, which the upper follows; 0 if none yet.
    std::size_t halves = 0;
  };

  [[nodiscard]] Sample evaluate(const Place& place) const;
  /// Bisection visits the same places for every temperature, and the search for a jump goes on from
  /// the states that it has found, so both kinds are kept.
  const Sample& keep(const Sample& sample);
  const Sample& kept(const Place& place);
  [[nodiscard]] State describe(const Sample& sample, double ln_t) const;

  /// A state at ln_t between two whose temperatures enclose it; `low` has the lower place.
  /// Where T rises all the way, it may be given an F `to_beat`, and stops short if it cannot.
  [[nodiscard]] Sample solve(Sample low, Sample high, double ln_t,
                             const std::optional<Wide>& to_beat = {}) const;
  /// The nearest minimum of F that lies downhill.
  [[nodiscard]] Sample settle(Sample from, double ln_t) const;
  /// The same from a state whose F is as low as any. The result's is no higher, to rounding.
  [[nodiscard]] Sample settle_lowest(Sample from, double ln_t) const;
  /// Some state at ln_t, by bisection.
  Sample bisect(double ln_t);
  /// How much rounding may change F.
  [[nodiscard]] Wide rounding(const Sample& sample, const Wide& t) const;
  [[nodiscard]] Gap gap_between(const Sample& low, const Sample& high) const;
  /// False if the gap is too narrow to have halves.
  bool divide(Gap& gap);
  /// A state whose F is as low as any, to rounding; none if all states are alike.
  std::optional<Sample> search_lowest(double ln_t);
  /// Splits the gaps between neighbours until none is `coarse`.
  template <class Coarse>
  void subdivide(std::vector<const Sample*>& path, const Coarse& coarse);

  PowerEntropy entropy_;
  PowerFamily family_;
  double precision_;  // The share of U + TS by which rounding may change F.
  std::map<Place, Sample> kept_;
  std::deque<Gap> gaps_;  // A binary tree that serves all temperatures. The first is its root.
  std::map<double, Place> equilibria_;  // By ln T, if there may be loops.
};

}  // namespace qdos::thermo
