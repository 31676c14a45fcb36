#include "thermo/trace.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "thermo/observable.hpp"
#include "thermo/spread.hpp"

namespace qdos::thermo {
namespace {

/// The raw loops; or, at given temperatures, every state that has one of them.
std::vector<State> branch_states(Canonical& ensemble, const Survey& found,
                                 const std::vector<double>& ln_temperatures) {
  Span span{found.states.front().ln_t, found.states.back().ln_t};
  for (const double ln_t : ln_temperatures) {
    span = {std::min(span.low, ln_t), std::max(span.high, ln_t)};
  }
  std::vector<State> path = ensemble.branches(span);
  if (path.empty()) return path;
  if (ln_temperatures.empty()) {
    for (const Jump& jump : found.jumps) path.insert(path.end(), {jump.below, jump.above});
    std::ranges::stable_sort(path,
                             [](const State& a, const State& b) { return a.place < b.place; });
    return path;
  }
  std::vector<State> states;
  for (const double ln_t : ln_temperatures) {
    for (std::size_t i = 1; i < path.size(); ++i) {
      if ((path[i - 1].ln_t < ln_t) != (path[i].ln_t < ln_t)) {
        states.push_back(ensemble.between(path[i - 1], path[i], ln_t));
      }
    }
  }
  return states;
}

Stability stability_on_branch(const State& state, const std::vector<Jump>& jumps) {
  if (state.values.heat_capacity.value_or(0) < 0) return Stability::unstable;
  const bool skipped = std::ranges::any_of(jumps, [&](const Jump& jump) {
    return jump.below.place < state.place && state.place < jump.above.place;
  });
  return skipped ? Stability::metastable : Stability::stable;
}

/// A jump's temperature is uncertain, so the true state near it may lie on its other side. That
/// chance times the squared jump is added to the variance.
void add_jump_risk(Point& point, const Transition& transition) {
  const double width = transition.ln_t_error.value_or(0);
  if (width == 0 || !point.errors) return;
  const double distance = std::abs(point.ln_t - transition.ln_t);
  const double chance = std::erfc(distance / width / std::numbers::sqrt2) / 2;
  if (chance > 1e-6)
    add_spread(*point.errors, transition.below, transition.above, std::sqrt(chance));
}

void shift_energies(Quantities& values, double zero) {
  values.energy += zero;
  values.free_energy += zero;
}

}  // namespace

Trace::Trace(Canonical& ensemble, const Request& request, bool with_errors, Curve curve)
    : curve_(std::move(curve)), zero_(ensemble.zero()) {
  const bool needs_survey =
      request.ln_temperatures.empty() || request.branches || ensemble.may_loop();
  Survey found = needs_survey ? survey(ensemble) : Survey{};
  if (request.branches) states_ = branch_states(ensemble, found, request.ln_temperatures);
  on_branches_ = !states_.empty();
  if (!on_branches_) {
    for (const double ln_t : request.ln_temperatures) states_.push_back(ensemble.equilibrium(ln_t));
    if (states_.empty()) states_ = std::move(found.states);
  }
  jumps_ = std::move(found.jumps);

  for (const State& state : states_) {
    Point& point = curve_.points.emplace_back(
        Point{.ln_t = state.ln_t,
              .values = state.values,
              .auxiliary = state.auxiliary,
              .stability = on_branches_ ? stability_on_branch(state, jumps_) : Stability::stable});
    derive_observables(point.values, point.ln_t, zero_);
    if (with_errors) start_errors(point, on_branches_);
  }
  for (const Jump& jump : jumps_) {
    Transition& transition = curve_.transitions.emplace_back(
        Transition{jump.below.ln_t, jump.below.values, jump.above.values});
    derive_observables(transition.below, transition.ln_t, zero_);
    derive_observables(transition.above, transition.ln_t, zero_);
    if (!with_errors) continue;
    transition.ln_t_error = 0;
    transition.jump_error = 0;
  }
}

void Trace::vary(Canonical& variant, double factor) {
  for (std::size_t i = 0; i < states_.size(); ++i) {
    State moved =
        on_branches_ ? variant.revisit(states_[i]) : variant.follow(states_[i], states_[i].ln_t);
    if (variant.zero() != zero_) shift_energies(moved.values, variant.zero() - zero_);
    derive_observables(moved.values, moved.ln_t, zero_);
    add_spread(curve_.points[i], moved.ln_t, moved.values, factor);
  }
  for (std::size_t i = 0; i < jumps_.size(); ++i) {
    Transition& transition = curve_.transitions[i];
    // F is stationary along a branch, so the same places give the new balance to first order.
    const double ln_t =
        ln_t_of_balance(variant.revisit(jumps_[i].below), variant.revisit(jumps_[i].above))
            .value_or(transition.ln_t);
    const Wide change = variant.follow(jumps_[i].above, ln_t).values.energy -
                        variant.follow(jumps_[i].below, ln_t).values.energy - transition.jump();
    const Wide so_far = transition.jump_error.value_or(0);
    transition.jump_error = sqrt(so_far * so_far + factor * factor * change * change);
    transition.ln_t_error =
        std::hypot(transition.ln_t_error.value_or(0), factor * (ln_t - transition.ln_t));
  }
}

Curve Trace::finish() && {
  for (Point& point : curve_.points) {
    shift_energies(point.values, zero_);
    if (on_branches_) continue;
    for (const Transition& transition : curve_.transitions) add_jump_risk(point, transition);
  }
  for (Transition& transition : curve_.transitions) {
    shift_energies(transition.below, zero_);
    shift_energies(transition.above, zero_);
  }
  return std::move(curve_);
}

void trace_curve(Canonical& ensemble, const Variants& variants, const Request& request,
                 Curve& curve) {
  Trace trace(ensemble, request, variants != nullptr, curve);
  if (variants) variants([&](Canonical& variant, double factor) { trace.vary(variant, factor); });
  curve = std::move(trace).finish();
}

}  // namespace qdos::thermo
