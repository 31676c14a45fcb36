#include "thermo/ensembles/trace_form.hpp"

#include "thermo/math/root.hpp"

namespace qdos::thermo {

Terms TraceFormEnsemble::excited(const Wide& z_0, const Wide& beta) const {
  return spectrum_->excited([&](double energy) { return -form_.u(z_0 + beta * energy); });
}

Moments TraceFormEnsemble::ground(const Wide& z_0) const {
  const Line& line = spectrum_->lines()[0];
  return Moments::of(line, Wide::exp(line.ln_omega - form_.u(z_0)));
}

Wide TraceFormEnsemble::normalise(const Wide& beta) const {
  const auto deficit = [&](double ln_z_0) {
    const Wide z_0 = Wide::exp(ln_z_0);
    return -std::max(-1e15, (ground(z_0) + excited(z_0, beta).energy_moments()).weight.ln());
  };
  return Wide::exp(find_rising_root(deficit, 0, 1, {-40, 1e12}));
}

State TraceFormEnsemble::equilibrium(double ln_t) {
  const Wide beta = Wide::exp(-ln_t);
  const Wide z_0 = normalise(beta);
  const Terms terms = excited(z_0, beta);
  const Moments lowest = ground(z_0);
  const Moments all = lowest + terms.moments();

  // Sums over the excited lines of a function of z, whose values may lie past a double's range.
  const auto weighted = [&](const auto& function) {
    if (terms.terms.empty()) return Moments{};
    const Wide unit = function(z_0 + beta * terms.pivot);
    Moments sum = terms.moments(
        [&](const Line& line) { return (function(z_0 + beta * line.energy) / unit).to_double(); });
    sum.weight = sum.weight * unit;
    return sum;
  };
  const auto surprisal = [&](const Wide& z) { return form_.surprisal(form_.u(z)); };
  const Wide entropy = (lowest.weight * surprisal(z_0) + weighted(surprisal).weight) / all.weight;
  const Moments yielding = Moments::of(spectrum_->lines()[0], lowest.weight * form_.u_slope(z_0)) +
                           weighted(form_.u_slope);

  State state{ln_t,
              {all.mean, entropy, all.mean - entropy / beta, sqrt(all.variance), std::nullopt,
               beta * beta * yielding.weight * yielding.variance / all.weight},
              all.mean.to_double()};
  all.magnetic.value().report(spectrum_->known(), state.values);
  return state;
}

}  // namespace qdos::thermo
