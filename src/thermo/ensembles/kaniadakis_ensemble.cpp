#include "thermo/ensembles/kaniadakis_ensemble.hpp"

#include <algorithm>
#include <cmath>

namespace qdos::thermo {
namespace {

/// Past this, asinh y is ln 2y.
constexpr double large_y = 1e100;

double asinh_of(const Wide& y) { return y < large_y ? std::asinh(y.to_double()) : (2 * y).ln(); }

}  // namespace

Wide kaniadakis_surprisal(double kappa, double u) {
  return (deformed_expm1(kappa, u) + deformed_expm1(-kappa, u)) / 2;
}

KaniadakisEnsemble::KaniadakisEnsemble(const Spectrum& spectrum, double kappa)
    : spectrum_(&spectrum), kappa_(kappa), norm_(std::sqrt(1 - kappa * kappa)) {}

KaniadakisEnsemble::Sample KaniadakisEnsemble::evaluate(double ln_z_0, double ln_t) const {
  const std::vector<Line>& lines = spectrum_->lines();
  Sample sample{ln_z_0, kappa_ / norm_ * (Wide::exp(ln_z_0) - 1),
                kappa_ / norm_ * Wide::exp(-ln_t)};
  const auto u_at = [&](const Wide& y) { return (std::atanh(kappa_) + asinh_of(y)) / kappa_; };
  sample.u_0 = u_at(sample.y_0);
  sample.ground = Moments::of(lines[0], Wide::exp(lines[0].ln_omega - sample.u_0));

  if (lines.size() == 1 || sample.y_0 + sample.slope * lines[1].energy < large_y) {
    sample.excited = power_sums(
        *spectrum_, AsinhWeight{-1 / kappa_, sample.y_0.to_double(), sample.slope.to_double()});
    sample.excited.scale(Wide::exp(-u_at(0)), 1);
  } else {
    const Wide start = std::max(sample.y_0, Wide(1));
    sample.excited = tail_sums(*spectrum_, -1 / kappa_, sample.slope / start);
    sample.excited.scale(Wide::exp(-(std::atanh(kappa_) + (2 * start).ln()) / kappa_), start);
  }
  sample.yielding =
      Moments{sample.ground.weight / sqrt(1 + sample.y_0 * sample.y_0)} + sample.excited.over_base;
  sample.yielding.weight = sample.yielding.weight / norm_;
  return sample;
}

// (1 - κ²) sinh(κu) / κ = z - 1 + √(1 - κ²) √(1 + y²), so the sums have the entropy in them.
State KaniadakisEnsemble::describe(const Sample& sample, double ln_t) const {
  const auto& [plain, over_base] = sample.excited;
  const Wide beta = Wide::exp(-ln_t);
  const Wide y = sample.y_0 + sample.slope * over_base.mean;
  const Wide of_excited =
      plain.weight * (Wide::exp(sample.ln_z_0) - 1 + beta * plain.mean) +
      norm_ * over_base.weight * (1 + y * y + sample.slope * sample.slope * over_base.variance);
  const Moments all = sample.ground + plain;
  const Wide entropy = (sample.ground.weight * kaniadakis_surprisal(kappa_, sample.u_0) +
                        of_excited / (norm_ * norm_)) /
                       all.weight;
  State state{
      .ln_t = ln_t,
      .values = {all.mean, entropy, all.mean - entropy / beta, sqrt(all.variance), std::nullopt,
                 beta * beta * sample.yielding.weight * sample.yielding.variance / all.weight},
      .excitation = all.mean.to_double(),
      .place = {0, sample.ln_z_0}};
  all.magnetic.value().report(spectrum_->known(), state.values);
  return state;
}

State KaniadakisEnsemble::equilibrium(double ln_t) {
  const auto deficit = [&](double ln_z_0) {
    return -std::max(-1e15, evaluate(ln_z_0, ln_t).total().ln());
  };
  return describe(evaluate(find_rising_root(deficit, 0, 1, {-40, 1e12}), ln_t), ln_t);
}

// By Newton's method, while that closes in.
State KaniadakisEnsemble::follow(const State& from, double ln_t) {
  const double rounding = 1e-15 * (1 + spectrum_->whole().weight.ln());
  Sample sample = evaluate(from.place.offset, ln_t);
  for (double longest = 1; sample.yielding.weight > 0;) {
    const double excess = sample.total().ln();
    if (std::abs(excess) <= rounding) return describe(sample, ln_t);
    const Wide step = excess * sample.total() / (Wide::exp(sample.ln_z_0) * sample.yielding.weight);
    if (abs(step) >= longest) break;
    longest = abs(step).to_double() / 2;
    sample = evaluate(sample.ln_z_0 + step.to_double(), ln_t);
  }
  return equilibrium(ln_t);
}

}  // namespace qdos::thermo
