#include "thermo/trace.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "thermo/observable.hpp"
#include "thermo/spread.hpp"
#include "thermo/survey.hpp"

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

void add_errors(const Variants& variants, double zero, const std::vector<State>& states,
                const std::vector<Jump>& jumps, bool on_branches, Curve& curve) {
  for (Point& point : curve.points) start_errors(point, on_branches);
  for (Transition& transition : curve.transitions) {
    transition.ln_t_error = 0;
    transition.jump_error = 0;
  }
  variants([&](Canonical& variant, double factor) {
    for (std::size_t i = 0; i < states.size(); ++i) {
      State moved =
          on_branches ? variant.revisit(states[i]) : variant.follow(states[i], states[i].ln_t);
      if (variant.zero() != zero) shift_energies(moved.values, variant.zero() - zero);
      derive_observables(moved.values, moved.ln_t, zero);
      add_spread(curve.points[i], moved.ln_t, moved.values, factor);
    }
    for (std::size_t i = 0; i < jumps.size(); ++i) {
      Transition& transition = curve.transitions[i];
      // F is stationary along a branch, so the same places give the new balance to first order.
      const double ln_t =
          ln_t_of_balance(variant.revisit(jumps[i].below), variant.revisit(jumps[i].above))
              .value_or(transition.ln_t);
      const Wide change = variant.follow(jumps[i].above, ln_t).values.energy -
                          variant.follow(jumps[i].below, ln_t).values.energy - transition.jump();
      const Wide so_far = transition.jump_error.value_or(0);
      transition.jump_error = sqrt(so_far * so_far + factor * factor * change * change);
      transition.ln_t_error =
          std::hypot(transition.ln_t_error.value_or(0), factor * (ln_t - transition.ln_t));
    }
  });
  if (on_branches) return;
  for (Point& point : curve.points) {
    for (const Transition& transition : curve.transitions) add_jump_risk(point, transition);
  }
}

}  // namespace

void trace_curve(Canonical& ensemble, const Variants& variants, const Request& request,
                 Curve& curve) {
  const bool needs_survey =
      request.ln_temperatures.empty() || request.branches || ensemble.may_loop();
  const Survey found = needs_survey ? survey(ensemble) : Survey{};
  std::vector<State> states;
  if (request.branches) states = branch_states(ensemble, found, request.ln_temperatures);
  const bool on_branches = !states.empty();
  if (!on_branches) {
    for (const double ln_t : request.ln_temperatures) states.push_back(ensemble.equilibrium(ln_t));
    if (states.empty()) states = found.states;
  }

  for (const State& state : states) {
    curve.points.push_back(
        {.ln_t = state.ln_t,
         .values = state.values,
         .auxiliary = state.auxiliary,
         .stability = on_branches ? stability_on_branch(state, found.jumps) : Stability::stable});
  }
  for (const Jump& jump : found.jumps) {
    curve.transitions.push_back({jump.below.ln_t, jump.below.values, jump.above.values});
  }
  for (Point& point : curve.points) derive_observables(point.values, point.ln_t, ensemble.zero());
  for (Transition& transition : curve.transitions) {
    derive_observables(transition.below, transition.ln_t, ensemble.zero());
    derive_observables(transition.above, transition.ln_t, ensemble.zero());
  }
  if (variants) add_errors(variants, ensemble.zero(), states, found.jumps, on_branches, curve);

  for (Point& point : curve.points) shift_energies(point.values, ensemble.zero());
  for (Transition& transition : curve.transitions) {
    shift_energies(transition.below, ensemble.zero());
    shift_energies(transition.above, ensemble.zero());
  }
}

}  // namespace qdos::thermo
