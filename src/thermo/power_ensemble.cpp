#include "thermo/power_ensemble.hpp"

#include <queue>
#include <stdexcept>

namespace qdos::thermo {
namespace {

bool converged(double ln_t, double target) {
  return std::abs(ln_t - target) <= 2e-13 + 2e-15 * std::abs(target);
}

}  // namespace

PowerEnsemble::PowerEnsemble(const Spectrum& spectrum, double q, Averages averages,
                             double (*lambda)(double))
    : entropy_{PowerLaw::of(q, averages), lambda(q), lambda(1 / q)},
      family_(spectrum, entropy_.law) {}

PowerEnsemble::Sample PowerEnsemble::evaluate(const Place& place) const {
  Sample sample{family_.at(place), place.offset, {}, {}};
  sample.entropy = entropy_.entropy(sample.renyi);
  if (std::isfinite(place.offset)) {
    sample.ln_t = entropy_.ln_t(sample.t_renyi, sample.renyi);
    sample.slope = entropy_.stiffness(sample.response) * sample.t_prime / sample.t_renyi;
  }
  return sample;
}

const PowerEnsemble::Sample& PowerEnsemble::kept(const Place& place) {
  auto found = kept_.find(place);
  if (found == kept_.end()) found = kept_.emplace(place, evaluate(place)).first;
  return found->second;
}

State PowerEnsemble::describe(const Sample& sample, double ln_t) const {
  State state{ln_t,
              {sample.moments.mean, sample.entropy, sample.free_energy(Wide::exp(ln_t)),
               sqrt(sample.moments.variance), std::nullopt,
               entropy_.heat_capacity(sample.response, sample.renyi)},
              sample.moments.mean.to_double(),
              entropy_.auxiliary(sample.t_prime, sample.t_renyi, sample.renyi),
              sample.place,
              family_.foothold(sample.place)};
  sample.moments.magnetic.value().report(family_.spectrum().known(), state.values);
  return state;
}

PowerEnsemble::Sample PowerEnsemble::solve(Sample low, Sample high, double ln_t) const {
  const bool rising = low.ln_t < high.ln_t;
  const auto miss = [&](const Sample& sample) { return std::abs(sample.ln_t - ln_t); };
  bool newton = true;
  while (true) {
    const Sample& best = miss(low) < miss(high) ? low : high;
    std::optional<Place> next = family_.split(low.place, high.place);
    if (converged(best.ln_t, ln_t) || !next) return best;
    if (newton && best.slope != 0) {
      const Wide step = (ln_t - best.ln_t) / best.slope;
      Place guess = best.place;
      if (low.place.cell == high.place.cell) {
        guess.offset += (step * best.t_prime / best.past_edge).to_double();
      } else if (abs(step) < 1e6) {
        guess = family_.moved(best, step);
      }
      if (low.place < guess && guess < high.place && std::abs(guess.offset) < 1e14) next = guess;
    }
    const Sample sample = evaluate(*next);
    // A Newton step that fails to halve the miss is followed by a bisection.
    newton = !newton || miss(sample) < miss(best) / 2;
    ((sample.ln_t < ln_t) == rising ? low : high) = sample;
  }
}

PowerEnsemble::Sample PowerEnsemble::settle(Sample from, double ln_t) const {
  const bool upward = from.ln_t < ln_t;
  Wide step;
  for (double limit = 0.03; !converged(from.ln_t, ln_t); limit = std::min(2 * limit, 1e12)) {
    // A little more than Newton's step, so as to pass the root and enclose it.
    const Wide wanted = from.slope > 0 ? 1.1 * std::abs(ln_t - from.ln_t) / from.slope : limit / 16;
    step = std::min(std::max(wanted, 2 * step), Wide(limit));
    const Sample next = evaluate(family_.moved(from, upward ? step : -step));
    if ((next.ln_t < ln_t) != upward) {
      return upward ? solve(from, next, ln_t) : solve(next, from, ln_t);
    }
    from = next;
  }
  return from;
}

const PowerEnsemble::Sample* PowerEnsemble::search_lower(const Sample& root, double ln_t) {
  struct Gap {
    Wide floor;  // No state inside has a lower F.
    const Sample* low;
    const Sample* high;
    bool operator<(const Gap& other) const { return floor > other.floor; }
  };
  const Wide t = Wide::exp(ln_t);
  const Moments& whole = family_.spectrum().whole();
  const double precision = 1e-12 + 2e-15 * std::abs(whole.weight.ln());
  // F, raised by as much as rounding could have lowered it.
  const auto padded = [&](const Wide& mean, const Wide& entropy) {
    return mean - t * entropy + precision * (mean + t * abs(entropy));
  };

  Wide lowest = root.free_energy(t);
  const Sample* best = nullptr;
  std::priority_queue<Gap> gaps;
  // Between two states S lies under both their bounds. Each bound is convex in U, so F is least at
  // an end or where the bounds cross.
  const auto open = [&](const Sample& low, const Sample& high) {
    if (high.moments.mean - low.moments.mean <= 1e-14 * whole.mean) return;
    const Wide mean = family_.crossing(low, high);
    const Wide floor =
        std::min({padded(mean, entropy_.entropy(family_.renyi_bound(high, mean))),
                  padded(low.moments.mean, low.entropy), padded(high.moments.mean, high.entropy)});
    if (floor < lowest) gaps.push({floor, &low, &high});
  };
  open(kept(PowerFamily::coldest()), kept(family_.hottest()));
  while (!gaps.empty() && gaps.top().floor < lowest) {
    const Gap gap = gaps.top();
    gaps.pop();
    const std::optional<Place> place = family_.split(gap.low->place, gap.high->place);
    if (!place) continue;
    const Sample& middle = kept(*place);
    if (padded(middle.moments.mean, middle.entropy) < lowest) {
      lowest = middle.free_energy(t);
      best = &middle;
    }
    open(*gap.low, middle);
    open(middle, *gap.high);
  }
  return best;
}

State PowerEnsemble::equilibrium(double ln_t) {
  const Sample* low = &kept(PowerFamily::coldest());
  const Sample* high = &kept(family_.hottest());
  while (high->ln_t - low->ln_t > 0.25) {
    const std::optional<Place> place = family_.split(low->place, high->place);
    if (!place) break;
    const Sample& middle = kept(*place);
    (middle.ln_t < ln_t ? low : high) = &middle;
  }
  if (std::isinf(high->ln_t - low->ln_t)) throw std::runtime_error("no state has this temperature");
  const Sample root = solve(*low, *high, ln_t);
  const Sample* lower = may_loop() ? search_lower(root, ln_t) : nullptr;
  return describe(lower != nullptr ? settle(*lower, ln_t) : root, ln_t);
}

State PowerEnsemble::follow(const State& from, double ln_t) {
  return describe(settle(evaluate(family_.match(from.place, from.foothold)), ln_t), ln_t);
}

State PowerEnsemble::revisit(const State& from) {
  const Sample sample = evaluate(family_.match(from.place, from.foothold));
  return describe(sample, sample.ln_t);
}

State PowerEnsemble::between(const State& first, const State& second, double ln_t) {
  return describe(solve(evaluate(first.place), evaluate(second.place), ln_t), ln_t);
}

template <class Coarse>
void PowerEnsemble::subdivide(std::vector<const Sample*>& path, const Coarse& coarse) {
  constexpr std::size_t enough = 20'000;
  for (std::size_t before = 0; path.size() != before && path.size() < enough;) {
    before = path.size();
    std::vector<const Sample*> finer{path.front()};
    for (std::size_t i = 1; i < path.size(); ++i) {
      const std::optional<Place> place = family_.split(path[i - 1]->place, path[i]->place);
      if (place && coarse(*path[i - 1], *path[i])) finer.push_back(&kept(*place));
      finer.push_back(path[i]);
    }
    path = std::move(finer);
  }
}

std::vector<State> PowerEnsemble::branches(const Span& ln_t) {
  const double range = excitations().high;
  const auto cold = [&](const Sample* sample) {
    return sample->ln_t < ln_t.low && sample->moments.mean <= 1e-3 * range;
  };
  const auto hot = [&](const Sample* sample) {
    return sample->ln_t > ln_t.high && sample->moments.mean >= (1 - 1e-3) * range;
  };
  double t_step = infinity;
  double t_prime_step = infinity;
  const auto coarse = [&](const Sample& low, const Sample& high) {
    if (cold(&high) || hot(&low)) return false;
    if (std::isinf(high.ln_t - low.ln_t)) return true;
    const bool turns = (low.slope > 0) != (high.slope > 0);
    return high.moments.mean - low.moments.mean > range / (turns ? 4096 : 256) ||
           std::abs(high.ln_t - low.ln_t) > t_step ||
           (high.t_prime / low.t_prime).ln() > t_prime_step;
  };

  // The first pass finds how far T and T' range; the second resolves them.
  std::vector<const Sample*> path{&kept(PowerFamily::coldest()), &kept(family_.hottest())};
  for (int pass = 0; pass < 2; ++pass) {
    subdivide(path, coarse);
    while (cold(path[1])) path.erase(path.begin());
    while (hot(path[path.size() - 2])) path.pop_back();
    const auto [least, most] = std::ranges::minmax(path, {}, &Sample::ln_t);
    t_step = (most->ln_t - least->ln_t) / 200;
    t_prime_step = (path.back()->t_prime / path.front()->t_prime).ln() / 100;
  }
  std::vector<State> states;
  states.reserve(path.size());
  for (const Sample* sample : path) states.push_back(describe(*sample, sample->ln_t));
  return states;
}

}  // namespace qdos::thermo
