#include "thermo/curves/temperature_scan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::thermo {
namespace {

constexpr double unseen = 1e-3;      // Share of the range of U that no plot shows.
constexpr double resolution = 1e-2;  // Largest step between states, as a share of a range.

/// The logarithm of a temperature that stands for infinity.
constexpr double farthest = 1e12;

/// Ends the search for detail where rounding has left a curve ragged.
constexpr std::size_t most_states = 10'000;

/// A distance in ln T that survives rounding and printing.
double hair(double ln_t) { return 1e-9 + 1e-12 * std::abs(ln_t); }

/// From this distance in ln T, one more step finds a jump's temperature to rounding.
double last_step(double ln_t) { return 100 * hair(ln_t); }

/// dU / d ln T
Wide steepness(const State& state) {
  return state.values.heat_capacity.value_or(0) * Wide::exp(state.ln_t);
}

/// Roughly, the ln T from which states are no longer `below` some goal.
template <class Below>
double ln_t_leaving(Canonical& ensemble, const Below& is_below) {
  const auto below = [&](double ln_t) { return is_below(ensemble.equilibrium(ln_t)); };
  Span span{-1, 1};
  while (span.low > -farthest && !below(span.low)) span = {2 * span.low, span.low};
  while (span.high < farthest && below(span.high)) span = {span.high, 2 * span.high};
  while (span.width() > 0.1) {
    const double middle = (span.low + span.high) / 2;
    (below(middle) ? span.low : span.high) = middle;
  }
  return (span.low + span.high) / 2;
}

/// Of ln T, around where U changes.
Span interesting_span(Canonical& ensemble) {
  const Span range = ensemble.excitations();
  const auto ln_t_reaching = [&](double share) {
    const double goal = range.low + share * range.width();
    return ln_t_leaving(ensemble, [&](const State& state) { return state.excitation < goal; });
  };
  Span span;
  if (range.width() > 1e-9 * range.high) span = {ln_t_reaching(unseen), ln_t_reaching(1 - unseen)};
  const double margin = std::max(0.7, 2.3 - span.width() / 2);
  return {span.low - margin, span.high + margin};
}

class Scanner {
 public:
  explicit Scanner(Canonical& ensemble)
      : ensemble_(&ensemble), range_(ensemble.excitations().high) {}

  TemperatureScan run() {
    constexpr int steps = 64;
    const Span span = interesting_span(*ensemble_);
    for (int i = 0; i <= steps; ++i) {
      result_.states.push_back(ensemble_->equilibrium(span.low + span.width() * i / steps));
    }
    extend_to_the_cold();
    // Peaks of the heat capacity are resolved against the highest, once that has been seen.
    subdivide();
    for (const State& state : result_.states) {
      steepest_ = std::max(steepest_, abs(steepness(state)));
    }
    finest_step_ = span.width() / 2000;
    subdivide();
    return std::move(result_);
  }

 private:
  /// For q > 1, S can make its whole rise at temperatures far too low for U to stir, and so can M.
  void extend_to_the_cold() {
    constexpr int steps = 16;
    std::vector<State>& states = result_.states;
    const double ln_t = states.front().ln_t;
    const Quantities frozen = ensemble_->equilibrium(-farthest).values;
    entropy_range_ = abs(states.back().values.entropy - frozen.entropy);
    abs_m_range_ = frozen.abs_m.value_or(0);
    for (const State& state : states) {
      abs_m_range_ = std::max(abs_m_range_, state.values.abs_m.value_or(0));
    }
    const auto still = [&](const State& state) { return !differ(frozen, state.values, unseen); };
    if (still(states.front())) return;
    const double coldest = ln_t_leaving(*ensemble_, still) - 0.7;
    for (int i = 1; i <= steps && coldest < ln_t; ++i) {
      states.insert(states.begin(),
                    ensemble_->equilibrium(std::lerp(ln_t, coldest, 1.0 * i / steps)));
    }
  }

  /// Whether S or M differ by more than this share of their ranges.
  [[nodiscard]] bool differ(const Quantities& a, const Quantities& b, double share) const {
    return abs(a.entropy - b.entropy) > share * entropy_range_ + 1e-12 * abs(a.entropy) ||
           abs(a.abs_m.value_or(0) - b.abs_m.value_or(0)) > share * abs_m_range_;
  }

  void subdivide() {
    std::vector<State> ahead(result_.states.rbegin(), result_.states.rend());
    std::vector<State>& done = result_.states;
    done.clear();
    while (!ahead.empty()) {
      const std::vector<State> inner =
          done.empty() ? std::vector<State>{} : fill(done.back(), ahead.back());
      ahead.insert(ahead.end(), inner.rbegin(), inner.rend());
      if (inner.empty()) {
        done.push_back(ahead.back());
        ahead.pop_back();
      }
    }
  }

  /// States that belong strictly between two neighbours, by rising T.
  std::vector<State> fill(const State& low, const State& high) {
    const double step = high.ln_t - low.ln_t;
    const bool touching = step < 3 * hair(low.ln_t);
    const auto here = [&](const Jump& jump) {
      return std::abs(jump.below.ln_t - low.ln_t) < 4 * hair(low.ln_t);
    };
    if (touching && std::ranges::any_of(result_.jumps, here)) return {};
    const double rise = high.excitation - low.excitation;
    if (ensemble_->may_loop() && rise > unseen * range_ &&
        rise > 1.5 * step * std::max(steepness(low), steepness(high))) {
      if (std::vector<State> inner = probe(low, high); !inner.empty()) return inner;
    }
    const bool bends = steepest_ > 0 && step > finest_step_ &&
                       abs(steepness(high) - steepness(low)) > 4 * resolution * steepest_;
    const bool wide = rise > resolution * range_ ||
                      (step > 1e-3 && differ(low.values, high.values, 2 * resolution));
    if (touching || !(wide || bends) || result_.states.size() > most_states) return {};
    return {ensemble_->equilibrium(low.ln_t + step / 2)};
  }

  /// Whether a state lies on neither side of a jump.
  [[nodiscard]] bool is_third(const State& state, const Jump& jump) const {
    return std::min(std::abs(state.excitation - jump.below.excitation),
                    std::abs(state.excitation - jump.above.excitation)) > 1e-6 * range_;
  }

  /// Where the two states balance, either a third has a lower F or the curve jumps.
  std::vector<State> probe(const State& low, const State& high) {
    const std::optional<double> balance = ln_t_of_balance(low, high);
    if (!balance) return {};
    const auto inside = [&](double ln_t) { return low.ln_t < ln_t && ln_t < high.ln_t; };
    const State best = ensemble_->equilibrium(*balance);
    // Branches whose F falls this much on the way there would hardly still balance.
    const Wide fall =
        low.values.energy - Wide::exp(*balance) * low.values.entropy - best.values.free_energy;
    const Wide rise = high.values.energy - low.values.energy;
    if (fall > 100 * last_step(*balance) * rise && inside(*balance)) return {best};

    Jump jump{ensemble_->follow(low, *balance), ensemble_->follow(high, *balance)};
    const std::optional<double> refined = ln_t_of_balance(jump.below, jump.above);
    if (is_third(best, jump) || !refined || std::abs(*refined - *balance) > last_step(*balance) ||
        jump.above.excitation - jump.below.excitation < unseen * range_) {
      if (!inside(*balance)) return {};
      return {best};
    }
    jump = {ensemble_->follow(jump.below, *refined), ensemble_->follow(jump.above, *refined)};
    // A third branch may be the lowest for less than that last step.
    if (std::abs(*refined - *balance) > hair(*balance) / 1000 && inside(*refined)) {
      const State again = ensemble_->equilibrium(*refined);
      if (is_third(again, jump)) return {again};
    }
    if (*refined < low.ln_t - hair(*refined) || *refined > high.ln_t + hair(*refined)) return {};
    std::vector<State> sides;
    const Span beside{*refined - hair(*refined), *refined + hair(*refined)};
    if (beside.low > low.ln_t) sides.push_back(ensemble_->follow(jump.below, beside.low));
    if (beside.high < high.ln_t) sides.push_back(ensemble_->follow(jump.above, beside.high));
    const auto later = std::ranges::upper_bound(result_.jumps, *refined, {},
                                                [](const Jump& other) { return other.below.ln_t; });
    result_.jumps.insert(later, jump);
    return sides;
  }

  Canonical* ensemble_;
  double range_;
  Wide entropy_range_;
  Wide abs_m_range_;
  Wide steepest_;
  double finest_step_ = 0;
  TemperatureScan result_;
};

}  // namespace

std::optional<double> ln_t_of_balance(const State& below, const State& above) {
  const Wide energy = above.values.energy - below.values.energy;
  const Wide entropy = above.values.entropy - below.values.entropy;
  if (energy <= 0 || entropy <= 0) return std::nullopt;
  return (energy / entropy).ln();
}

TemperatureScan scan_temperatures(Canonical& ensemble) { return Scanner(ensemble).run(); }

}  // namespace qdos::thermo
