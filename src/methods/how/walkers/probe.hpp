// Reads the observables off walkers of any kind.
#pragma once

#include <complex>
#include <vector>

#include "methods/how/walkers/walkers.hpp"
#include "methods/observables/observable.hpp"

namespace qdos::methods::how {

class Probe {
 public:
  /// The model must outlive it.
  Probe(const model::Model& model, Observables observables);

  [[nodiscard]] const Observables& observables() const { return observables_; }
  /// Of all that it reads of one walker, among so many side by side.
  [[nodiscard]] double cost(int width) const;

  /// By walker, and then by observable.
  void read(const Walkers& walkers, std::vector<levels::Reading>& readings) const;
  /// Σ s s' of each walker with the one in its place among the others.
  [[nodiscard]] std::vector<double> overlaps(const Walkers& walkers, const Walkers& others) const;

 private:
  /// The sites at which a wave has one weight.
  struct Front {
    std::complex<double> weight;
    std::vector<int> sites;
  };
  using Fronts = std::vector<Front>;
  using Sums = std::vector<std::complex<double>>;

  static Fronts fronts_of(const Wave& wave);
  /// Adds the weights of the sites to sums[walker × Q + state].
  void sum_in_lanes(const Fronts& fronts, const SideBySide& lanes, Sums& sums) const;

  const model::Model& model_;
  Observables observables_;
  std::vector<int> bytes_;                  // By state, what a lane holds.
  std::vector<std::vector<Fronts>> waves_;  // By observable.
};

}  // namespace qdos::methods::how
