// What is known of one model at one q without any sampling.
#pragma once

#include "model/model.hpp"
#include "thermo/math/deformed.hpp"
#include "thermo/spectrum/magnetization.hpp"

namespace qdos::methods::metropolis {

/// Of the state and, where inversion holds, its inverse.
levels::Reading magnetization_of(const model::Model& model, int magnetization);

/// All other energies of the method count from `ground_energy`.
struct Problem {
  Problem(const model::Model& model, double index, thermo::Averages averages);

  /// The ΔE/b at which a move's weights have the ratio e^ln_ratio, b being T' - sE before it. It
  /// falls as the ratio rises, for every q.
  [[nodiscard]] double reach(double ln_ratio) const {
    return -thermo::deformed_expm1(entropy.law.s, ln_ratio / entropy.law.r).to_double();
  }
  /// ln of the weight of a state against the ground state's. Past a cut-off it is very low.
  [[nodiscard]] double ln_weight(double energy, double t_prime) const;
  /// That weight, which is 0 past a cut-off.
  [[nodiscard]] double weight(double energy, double t_prime) const;
  /// Whether the states near the peak of Ω could have any weight at all.
  [[nodiscard]] bool disorder_matters(double t_prime) const;

  double q;
  thermo::PowerEntropy entropy;
  int spins;
  double flip_energy;  ///< The most that one flip can cost.
  double ln_states;    ///< N ln 2

  // At zero temperature.
  double ground_energy;
  double ln_ground_states;
  levels::Reading ground_magnetization;
  double gap = 0;           ///< The lowest excited energy: of a flip or, in a field, the inverse.
  int states_at_gap = 0;    ///< At least so many, for each ground state.
  bool flips_alike = true;  ///< Every flip out of the ground state costs the same.

  // At infinite temperature.
  double mean_energy;
  double variance;
  levels::Reading magnetization;

  /// Up to this T' the excited states have a weight below 1e-6 in all, and are left out.
  double coldest = 0;
};

}  // namespace qdos::methods::metropolis
