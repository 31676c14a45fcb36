#include "thermo/ensembles/unnormalized.hpp"

namespace qdos::thermo {

Span UnnormalizedEnsemble::excitations() const {
  const double t_prime = -s_ * family_.spectrum().ground_energy();
  const Wide coldest = t_prime > 0 ? family_.at(family_.locate(t_prime)).moments.mean : 0;
  return {coldest.to_double(), family_.spectrum().whole().mean.to_double()};
}

State UnnormalizedEnsemble::equilibrium(double ln_t) {
  const Spectrum& spectrum = family_.spectrum();
  const Wide t = Wide::exp(ln_t);
  const Wide t_prime = t - s_ * spectrum.ground_energy();
  // Where T' ≤ 0, F is concave in the probabilities and least for one single ground state.
  PowerState escort;
  escort.moments = Moments::of(spectrum.lines()[0], 1);
  escort.t_renyi = 1;
  if (t_prime > 0) escort = family_.at(family_.locate(t_prime));

  const Wide total_weight = Wide::exp(s_ * escort.renyi);
  State state{ln_t, {}, escort.moments.mean.to_double()};
  Quantities& values = state.values;
  values.energy = total_weight * (spectrum.ground_energy() + escort.moments.mean);
  values.entropy = deformed_expm1(s_, escort.renyi);
  values.free_energy = values.energy - t * values.entropy;
  values.sigma = sqrt(escort.moments.variance);
  values.heat_capacity = total_weight * escort.response * t / escort.t_renyi;
  escort.moments.magnetic.value().report(spectrum.known(), values);
  if (values.abs_m_variance) {
    // With the total weight c, c<M²> - c²<|M|>² has 1 - c = -sS in it.
    const Wide square = *values.abs_m * *values.abs_m;
    values.abs_m_variance = total_weight * (*values.abs_m_variance - s_ * values.entropy * square);
  }
  if (values.abs_m) values.abs_m = total_weight * *values.abs_m;
  if (values.moments) {
    for (Wide& moment : *values.moments) moment = total_weight * moment;
  }
  return state;
}

}  // namespace qdos::thermo
