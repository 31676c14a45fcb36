#include "thermo/nearby/nearby_states.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::thermo {
namespace {

/// The longest step in ln T', even where the sums are exact powers of T'.
constexpr double longest_stretch = 0.25;

/// A change of R by a series' last digits is multiplied by λ or s. Past this it would show.
constexpr double largest_deformation = 10;

/// The slopes may carry the sums over a step that changes the weights' shape by this much,
constexpr double unseen_reshaping = 1e-5;
/// or that is this share of the whole step.
constexpr double last_share = 0.0005;
constexpr int most_sums = 6;

/// A step may take this share of the way to the nearest cut-off within a series.
constexpr double share_of_base = 0.1;

/// The slopes come from steps this much shorter than the longest.
constexpr double probe_share = 0.002;

/// The miss in ln T must fall by this factor, since a change at fixed T can be a small remainder of
/// that at fixed T'. Two steps usually reach it.
constexpr double convergence = 1e-8;
constexpr int most_steps = 6;

/// What rounding leaves of a miss in ln T.
constexpr double least_miss = 2e-15;

/// A scale stays finite, so that it can multiply 0. Any other change that it makes is too large.
constexpr double largest_scale = 1e300;

double scale_of(const Wide& value) {
  return std::clamp(value.to_double(), -largest_scale, largest_scale);
}

/// 1 for 0 / 0, as where no line is excited.
double ratio(double value, double old) { return value == old ? 1 : value / old; }

double squared(double value) { return value * value; }

/// Below this, three terms of a series are exact. Above it, adding 1 keeps eleven digits.
constexpr double small = 1e-5;

/// std::log1p and std::expm1 cost several times as much.
double quick_log1p(double x) {
  return std::abs(x) < small ? x * (1 - x * (0.5 - x / 3)) : std::log(1 + x);
}
double quick_expm1(double x) {
  return std::abs(x) < small ? x * (1 + x * (0.5 + x / 6)) : std::exp(x) - 1;
}

}  // namespace

struct NearbyStates::Variant {
  double step;  // Where the sums were taken.
  Excited excited;
  const Reading& ground;
  double ground_gain;    // Ω of the ground state, as a ratio less 1. So are all gains.
  double excited_ratio;  // Of the excited lines' weight.
};

/// A variant's state at some step in ln T'.
struct NearbyStates::Trial {
  double step = 0;
  double carried = 0;       // The part of the step that the slopes make.
  double stretch = 1;       // e^step
  double total_ratio = 1;   // Of the sum of all weights.
  double ground_ratio = 1;  // Of the ground state's share.
  double excited_gain = 0;  // Of the excited lines' share.
  double mean = 0;          // Of the excited lines.
  double energy_gain = 0;
  double base_ratio = 1;  // Of T_R / T'.
  double renyi = 0;       // Its change, as for ln T.
  double ln_t = 0;
  double slope = 0;  // d ln T / d ln T'
};

std::optional<NearbyStates> NearbyStates::of(const State& state, const PowerEntropy& entropy,
                                             const MovedBlocks& own) {
  if (std::max(std::abs(entropy.law.s), std::abs(entropy.lambda)) > largest_deformation)
    return std::nullopt;
  const Auxiliary& place = state.auxiliary.value();
  const double mean_base = std::exp(std::min(0.0, place.ln_t_renyi - place.ln_t_prime));
  // A longer step would change the typical weight by more than e².
  const Wide typical = 2 * Wide::exp(place.ln_t_renyi) / entropy.law.r;
  double stretch = longest_stretch * mean_base;
  if (typical < stretch * state.values.energy)
    stretch = (typical / state.values.energy).to_double();

  std::optional<SumPlan> plan = SumPlan::make(own, entropy.law, place.ln_t_prime, stretch);
  if (!plan || !state.values.heat_capacity) return std::nullopt;
  if (plan->series_base() < 1) stretch = std::min(stretch, share_of_base * plan->series_base());
  NearbyStates nearby(state, entropy, own, std::move(*plan));
  nearby.longest_step_ = stretch;
  nearby.find_slopes(own);
  return nearby;
}

NearbyStates::NearbyStates(const State& state, const PowerEntropy& entropy, const MovedBlocks& own,
                           SumPlan plan)
    : entropy_(entropy),
      plan_(std::move(plan)),
      ground_(own.ground()),
      excited_(plan_.sum(own)),
      units_({}, 1),
      reshaping_(plan_.reshaping()) {
  const Wide ground = Wide::exp(ground_.ln_omega);
  const Wide excited = Wide::exp(plan_.ln_plain_unit()) * excited_.plain.weight;
  const Wide total = ground + excited;
  const Wide ground_share = ground / total;
  const Wide excited_share = excited / total;
  shares_ = {ground_share.to_double(), excited_share.to_double()};
  units_ = Units(state.values, excited == 0 ? 1 : excited_share);
  for (std::size_t k = column::sigma; k < column::count; ++k) {
    const Wide unit = k == column::sigma ? units_[k] * units_[k] : units_[k];
    column_shares_[k] = {scale_of(ground_share / unit), scale_of(excited_share / unit)};
  }

  const Wide& energy = state.values.energy;
  const Auxiliary& place = state.auxiliary.value();
  const Wide t_renyi = Wide::exp(place.ln_t_renyi);
  reduced_energy_ = scale_of(energy / t_renyi);
  entropy_scale_ = scale_of(Wide::exp(place.ln_t_renyi - state.ln_t) / units_[column::entropy]);
  free_energy_scale_ = scale_of(t_renyi / units_[column::free_energy]);
  energy_scale_ = scale_of(energy / units_[column::free_energy]);

  const Excited::Spread& over_base = excited_.over_base;
  const double gap = over_base.mean - excited_.plain.mean + shares_.ground * excited_.plain.mean;
  const Wide over_base_weight = Wide::exp(plan_.ln_over_base_unit()) * over_base.weight;
  const Wide of_ground = ground * energy * energy;
  const Wide both = of_ground + over_base_weight * (over_base.variance + gap * gap);
  if (both == 0) return;
  response_shares_ = {scale_of(of_ground / both), scale_of(over_base_weight / both)};
  const Wide response = entropy.law.r * both / (total * Wide::exp(place.ln_t_prime) * t_renyi);
  softness_ = scale_of((entropy.law.s + entropy.lambda) * response / entropy.stiffness(response));
}

void NearbyStates::find_slopes(const MovedBlocks& own) {
  if (excited_.plain.weight == 0) return;
  const double probe = probe_share * std::min(longest_step_, share_of_base * plan_.least_base());
  const Excited cold = plan_.sum(own, -probe);
  const Excited hot = plan_.sum(own, probe);
  const auto slope = [&](double before, double after) { return (after - before) / (2 * probe); };
  const auto of_spread = [&](const Excited::Spread& before, const Excited::Spread& after) {
    return Excited::Spread{slope(0, std::log(after.weight / before.weight)),
                           slope(before.mean, after.mean), slope(before.variance, after.variance)};
  };
  slopes_ = {of_spread(cold.plain, hot.plain), of_spread(cold.over_base, hot.over_base),
             slope(cold.abs_m, hot.abs_m), slope(cold.abs_m_variance, hot.abs_m_variance)};
  for (std::size_t k = 0; k < levels::moment_count; ++k) {
    slopes_.moments[k] = slope(cold.moments[k], hot.moments[k]);
  }
}

NearbyStates::Variant NearbyStates::variant_of(const MovedBlocks& moved, double step) const {
  const Excited sums = plan_.sum(moved, step);
  return {step, sums, moved.ground().magnetization,
          quick_expm1(moved.ground().ln_omega - ground_.ln_omega),
          ratio(sums.plain.weight, excited_.plain.weight)};
}

// With b = T_R/T' = 1 - sU/T' and Z the sum of the weights, R = ln Z - (r/s) ln b and
// ln T = ln T' + ln b - λR.
void NearbyStates::try_step(const Variant& variant, double step, Trial& next) const {
  const auto [s, r] = entropy_.law;
  next.step = step;
  next.carried = step - variant.step;
  next.stretch = 1 + quick_expm1(step);
  const double weight_ratio =
      variant.excited_ratio * (1 + quick_expm1(slopes_.plain.weight * next.carried));
  const double total_gain =
      shares_.ground * variant.ground_gain + shares_.excited * (weight_ratio - 1);
  next.total_ratio = 1 + total_gain;
  const double per_total = 1 / next.total_ratio;
  next.ground_ratio = (1 + variant.ground_gain) * per_total;
  next.excited_gain = shares_.ground * (weight_ratio - 1 - variant.ground_gain) * per_total;
  next.mean = variant.excited.plain.mean + slopes_.plain.mean * next.carried;
  next.energy_gain =
      next.excited_gain + (1 + next.excited_gain) * (ratio(next.mean, excited_.plain.mean) - 1);

  const double reduced = reduced_energy_ / next.stretch * (1 + next.energy_gain);
  const double reduced_change = reduced - reduced_energy_;
  next.base_ratio = 1 - s * reduced_change;
  const double ln_base = quick_log1p(-s * reduced_change);
  next.renyi = quick_log1p(total_gain) + r * (s == 0 ? reduced_change : -ln_base / s);
  next.ln_t = step + ln_base - entropy_.lambda * next.renyi;

  const double weight_slope = slopes_.plain.weight;
  const double energy_slope = shares_.ground * next.ground_ratio * weight_slope +
                              (next.mean > 0 ? slopes_.plain.mean / next.mean : 0);
  const double reduced_slope = reduced * (energy_slope - 1) / next.base_ratio;
  const double total_slope = shares_.excited * (1 + next.excited_gain) * weight_slope;
  next.slope = 1 - s * reduced_slope - entropy_.lambda * (total_slope + r * reduced_slope);
}

// C = e^(λR) response / stiffness, and the response dU/dT' is r Σ Ω w (E - U)² / base, over Z T'
// T_R.
double NearbyStates::heat_capacity_change(const Variant& variant, const Trial& trial,
                                          double growth) const {
  if (units_.level(column::heat_capacity) == 0) return 0;
  const Excited::Spread& over_base = variant.excited.over_base;
  const double gap = over_base.mean + slopes_.over_base.mean * trial.carried - trial.mean +
                     shares_.ground * trial.ground_ratio * trial.mean;
  const double of_excited =
      over_base.weight / excited_.over_base.weight *
      (1 + quick_expm1(slopes_.over_base.weight * trial.carried)) *
      (over_base.variance + slopes_.over_base.variance * trial.carried + gap * gap);
  const double of_ground = (1 + variant.ground_gain) * squared(1 + trial.energy_gain);
  const double response =
      (response_shares_.ground * of_ground + response_shares_.excited * of_excited) /
      (trial.total_ratio * squared(trial.stretch) * trial.base_ratio);
  return (1 + growth) * response / (1 - softness_ * (response - 1)) - 1;
}

std::optional<Changes> NearbyStates::changes(const Variant& variant, const Trial& trial) const {
  const double carried = trial.carried;
  const double growth = quick_expm1(entropy_.lambda * trial.renyi);
  const double entropy = entropy_.lambda == 0 ? trial.renyi : growth / entropy_.lambda;
  Changes found{};
  found[column::energy] = units_.level(column::energy) * trial.energy_gain;
  found[column::entropy] = entropy_scale_ * entropy;
  found[column::free_energy] = energy_scale_ * trial.energy_gain - free_energy_scale_ * entropy;
  found[column::heat_capacity] = heat_capacity_change(variant, trial, growth);

  // Of a mean, from its values before and after, for the ground state and for the excited lines.
  const auto mix = [&](std::size_t k, double ground, double new_ground, double excited,
                       double new_excited) {
    found[k] = column_shares_[k].ground * (trial.ground_ratio * (new_ground - ground)) +
               column_shares_[k].excited * ((1 + trial.excited_gain) * (new_excited - excited) +
                                            trial.excited_gain * (excited - ground));
  };
  // A variance counts the distance between the two with the excited lines.
  const double share = shares_.ground;
  const double new_share = share * trial.ground_ratio;
  const Excited& sums = variant.excited;
  mix(column::sigma, 0, 0, excited_.plain.variance + share * squared(excited_.plain.mean),
      sums.plain.variance + slopes_.plain.variance * carried + new_share * squared(trial.mean));
  const double level = units_.level(column::sigma);
  found[column::sigma] = std::sqrt(level + found[column::sigma]) - level;

  const Reading& ground = ground_.magnetization;
  const double abs_m = sums.abs_m + slopes_.abs_m * carried;
  mix(column::abs_m, ground.abs_m, variant.ground.abs_m, excited_.abs_m, abs_m);
  mix(column::abs_m_variance, ground.variance(), variant.ground.variance(),
      excited_.abs_m_variance + share * squared(excited_.abs_m - ground.abs_m),
      sums.abs_m_variance + slopes_.abs_m_variance * carried +
          new_share * squared(abs_m - variant.ground.abs_m));
  for (std::size_t k = 0; k < levels::moment_count; ++k) {
    mix(column::first_moment + k, ground.moments[k], variant.ground.moments[k], excited_.moments[k],
        sums.moments[k] + slopes_.moments[k] * carried);
  }
  const auto in_range = [](double change) { return std::abs(change) < largest_change; };
  if (!std::ranges::all_of(found, in_range)) return std::nullopt;
  return found;
}

bool NearbyStates::solve(const Variant& variant, double warming, Trial& best) const {
  try_step(variant, variant.step, best);
  const double scale = std::abs(warming - best.ln_t) + std::abs(variant.step);
  double curvature = 0;
  for (int steps = 0; steps < most_steps && best.slope > 0; ++steps) {
    const double miss = warming - best.ln_t;
    if (std::abs(miss) <= convergence * scale + least_miss) return true;
    const double slope = best.slope;
    const double newton = miss / slope;
    const double move = newton * (1 - newton * curvature / (2 * slope));
    if (std::abs(best.step + move) > longest_step_) break;
    try_step(variant, best.step + move, best);
    curvature = (best.slope - slope) / move;
  }
  return false;
}

// Each line at the cut-off can have a branch of its own, so new lines there need a search.
bool NearbyStates::has_other_branches(const MovedBlocks& moved) const {
  return entropy_.may_loop() && moved.divided() && plan_.touches_cut_off();
}

std::optional<Changes> NearbyStates::follow(const MovedBlocks& moved, double warming) const {
  if (has_other_branches(moved)) return std::nullopt;
  Trial root;
  for (int sums = 0; sums < most_sums; ++sums) {
    const Variant variant = variant_of(moved, root.step);
    if (!solve(variant, warming, root)) break;
    const double carried = std::abs(root.carried);
    if (carried <= unseen_reshaping / reshaping_ || carried <= last_share * std::abs(root.step)) {
      return changes(variant, root);
    }
  }
  return std::nullopt;
}

std::optional<Changes> NearbyStates::revisit(const MovedBlocks& moved) const {
  if (has_other_branches(moved)) return std::nullopt;
  const Variant variant = variant_of(moved, 0);
  Trial here;
  try_step(variant, 0, here);
  return changes(variant, here);
}

}  // namespace qdos::thermo
