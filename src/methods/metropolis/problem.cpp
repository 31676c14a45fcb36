#include "methods/metropolis/problem.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <vector>

#include "methods/table_building.hpp"
#include "model/lattice.hpp"
#include "model/spin_state.hpp"

namespace qdos::methods::metropolis {
namespace {

constexpr double ln_negligible = -14;

/// The mean over all states.
levels::Reading free_magnetization(int spins) {
  levels::Reading mean;
  // The binomial weights, from the middle outward. M and -M come together, so odd moments cancel.
  double weight = 1;
  double total = 0;
  for (int m = spins % 2; m <= spins; m += 2) {
    const double share = m == 0 ? weight / 2 : weight;
    levels::Reading pair{2.0 * m, levels::moments_of(m)};
    levels::add_scaled(pair.moments, 1, levels::moments_of(-m));
    mean = mean.plus(pair, share);
    total += 2 * share;
    weight *= (spins - m) / (spins + m + 2.0);
  }
  return levels::Reading{}.plus(mean, 1 / total);
}

/// ΣJ² over pairs + Σh²
double variance_of(const model::Model& model) {
  const auto square = [&](model::Energy value) { return std::pow(model.to_real(value), 2); };
  std::vector<double> row(model.spins());
  for (int site = 1; site < model.spins(); ++site) row[site] = square(model.coupling(0, site));
  double variance = model.spins() * square(model.field(0));
  for (const double sum : model::Lattice(model.spec()).site_sums(row)) variance += sum / 2;
  return variance;
}

}  // namespace

levels::Reading magnetization_of(const model::Model& model, int magnetization) {
  return {static_cast<double>(std::abs(magnetization)),
          mean_moments(model, levels::moments_of(magnetization), 1)};
}

Problem::Problem(const model::Model& model, double index, thermo::Averages averages)
    : q(index),
      entropy{thermo::PowerLaw::of(q, averages), 1 - q, 1 - 1 / q},
      spins(model.spins()),
      flip_energy(model.to_real(model.flip_energy())),
      ln_states(spins * std::numbers::ln2),
      ground_energy(model.to_real(model.ground().value().energy)),
      ln_ground_states(model.ln_ground_states()),
      ground_magnetization(magnetization_of(
          model, model::SpinState(model, model.ground().value().state).magnetization())),
      mean_energy(model.to_real(model.mean_energy() - model.ground().value().energy)),
      variance(variance_of(model)),
      magnetization(free_magnetization(spins)) {
  const model::SpinState ground(model, model.ground().value().state);
  std::vector<model::Energy> rises(spins);
  for (int site = 0; site < spins; ++site) rises[site] = ground.flip_change(site);
  flips_alike = std::ranges::count(rises, rises.front()) == spins;
  if (!model.symmetries().inversion) rises.push_back(ground.inversion_change());
  const model::Energy least = std::ranges::min(rises);
  gap = model.to_real(least);
  // Of two spins, the flip of one is the other's flip of the inverse ground state.
  states_at_gap = spins <= 2 ? 1 : static_cast<int>(std::ranges::count(rises, least));

  // The lowest excited level has at most N² states, and the peak at most 2^N.
  coldest =
      std::max(1e-100, std::min(gap / reach(ln_negligible - 2 * std::log(spins)),
                                std::max(gap, mean_energy) / reach(ln_negligible - ln_states)));
}

double Problem::ln_weight(double energy, double t_prime) const {
  const auto [s, r] = entropy.law;
  if (s == 0) return -energy / t_prime;
  return r / s * std::log1p(std::max(-s * energy / t_prime, 1e-14 - 1));
}

double Problem::weight(double energy, double t_prime) const {
  return t_prime > entropy.law.s * energy ? std::exp(ln_weight(energy, t_prime)) : 0;
}

bool Problem::disorder_matters(double t_prime) const {
  return t_prime > entropy.law.s * mean_energy &&
         ln_states + ln_weight(mean_energy, t_prime) > 2 * ln_negligible;
}

}  // namespace qdos::methods::metropolis
