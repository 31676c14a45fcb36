#include "methods/metropolis/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace qdos::methods::metropolis {
namespace {

constexpr double ln_negligible = -14;

/// There a domain of any length costs no more than one flip.
bool is_chain(const model::Model& model) { return !model.dense() && model.spec().dimension == 1; }

/// N C(N-1, ⌊(N-1)/2⌋) / 2^(N-1)
double mean_abs_m_of_free_spins(int spins) {
  double value = spins;
  for (int k = 1; 2 * k <= spins; ++k) value *= (2.0 * k - 1) / (2.0 * k);
  return value;
}

}  // namespace

Problem::Problem(const model::Model& model, double index, thermo::Averages averages)
    : q(index),
      entropy{thermo::PowerLaw::of(q, averages), 1 - q, 1 - 1 / q},
      spins(model.spins()),
      flip_energy(model.to_real(model.flip_energy())),
      first_excited(is_chain(model) ? spins * (spins - 1.0) / 2 : spins),
      first_abs_m_loss(is_chain(model) ? spins / 2.0 : 2),
      ln_states(spins * std::numbers::ln2),
      mean_energy(model.to_real(model.mean_energy())),
      abs_m(mean_abs_m_of_free_spins(spins)),
      // The lowest excited level has at most N² states, and the peak at most 2^N.
      coldest(std::max(1e-100, std::min(flip_energy / reach(ln_negligible - 2 * std::log(spins)),
                                        std::max(flip_energy, mean_energy) /
                                            reach(ln_negligible - ln_states)))) {
  for (int site = 1; site < spins; ++site) {
    variance += spins / 2.0 * std::pow(model.to_real(model.coupling(0, site)), 2);
  }
}

double Problem::ln_weight(double energy, double t_prime) const {
  const auto [s, r] = entropy.law;
  if (s == 0) return -energy / t_prime;
  return r / s * std::log1p(std::max(-s * energy / t_prime, 1e-14 - 1));
}

bool Problem::disorder_matters(double t_prime) const {
  return t_prime > entropy.law.s * mean_energy &&
         ln_states + ln_weight(mean_energy, t_prime) > 2 * ln_negligible;
}

}  // namespace qdos::methods::metropolis
