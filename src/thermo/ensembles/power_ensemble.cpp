#include "thermo/ensembles/power_ensemble.hpp"

#include <queue>
#include <stdexcept>

namespace qdos::thermo {
namespace {

/// From so small a miss in ln T, the root is as good as alone even among loops.
constexpr double within_a_branch = 1e-6;

bool converged(double ln_t, double target) {
  return std::abs(ln_t - target) <= 2e-13 + 2e-15 * std::abs(target);
}

}  // namespace

PowerEnsemble::PowerEnsemble(const Spectrum& spectrum, double q, Averages averages,
                             double (*lambda)(double))
    : entropy_{PowerLaw::of(q, averages), lambda(q), lambda(1 / q)},
      family_(spectrum, entropy_.law),
      precision_(1e-12 + 2e-15 * std::abs(spectrum.whole().weight.ln())) {}

PowerEnsemble::Sample PowerEnsemble::evaluate(const Place& place) const {
  Sample sample{family_.at(place), place.offset, {}, {}};
  sample.entropy = entropy_.entropy(sample.renyi);
  if (std::isfinite(place.offset)) {
    sample.ln_t = entropy_.ln_t(sample.t_renyi, sample.renyi);
    sample.slope = entropy_.stiffness(sample.response) * sample.t_prime / sample.t_renyi;
  }
  return sample;
}

const PowerEnsemble::Sample& PowerEnsemble::keep(const Sample& sample) {
  return kept_.try_emplace(sample.place, sample).first->second;
}

const PowerEnsemble::Sample& PowerEnsemble::kept(const Place& place) {
  const auto found = kept_.find(place);
  return found == kept_.end() ? keep(evaluate(place)) : found->second;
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

PowerEnsemble::Sample PowerEnsemble::solve(Sample low, Sample high, double ln_t,
                                           const std::optional<Wide>& to_beat) const {
  const bool rising = low.ln_t < high.ln_t;
  const auto miss = [&](const Sample& sample) { return std::abs(sample.ln_t - ln_t); };
  const Wide t = Wide::exp(ln_t);
  // U is then convex in S, and so lies above its tangents.
  const auto beaten = [&](const Sample& end) {
    return end.free_energy(t) - abs(t - Wide::exp(end.ln_t)) * (high.entropy - low.entropy) >=
           *to_beat;
  };
  bool newton = true;
  while (true) {
    const Sample& best = miss(low) < miss(high) ? low : high;
    std::optional<Place> next = family_.split(low.place, high.place);
    if (converged(best.ln_t, ln_t) || !next || (to_beat && beaten(best))) return best;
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
  bool closing = !may_loop() || std::abs(ln_t - from.ln_t) < within_a_branch;
  for (double limit = 0.03; !converged(from.ln_t, ln_t); limit = std::min(2 * limit, 1e12)) {
    // A little more than Newton's step, so as to pass the root and enclose it. A lone root needs no
    // enclosing while the steps close in on it fast.
    const double miss = std::abs(ln_t - from.ln_t);
    const Wide wanted = from.slope > 0 ? (closing ? 1 : 1.1) * miss / from.slope : limit / 16;
    step = std::min(closing ? wanted : std::max(wanted, 2 * step), Wide(limit));
    const Sample next = evaluate(family_.moved(from, upward ? step : -step));
    if ((next.ln_t < ln_t) != upward) {
      return upward ? solve(from, next, ln_t) : solve(next, from, ln_t);
    }
    closing = closing && std::abs(ln_t - next.ln_t) < miss / 4;
    from = next;
  }
  return from;
}

Wide PowerEnsemble::rounding(const Sample& sample, const Wide& t) const {
  return precision_ * (sample.moments.mean + t * abs(sample.entropy));
}

// Where one line outweighs all others, F is flat to rounding while T changes by a large factor. The
// long steps of settle() may then pass both the root and the loop behind it.
PowerEnsemble::Sample PowerEnsemble::settle_lowest(Sample from, double ln_t) const {
  const Wide t = Wide::exp(ln_t);
  const Wide ceiling = from.free_energy(t) + rounding(from, t);
  Sample beyond = settle(from, ln_t);
  if (beyond.free_energy(t) <= ceiling) return beyond;
  const bool upward = from.ln_t < ln_t;
  while (const std::optional<Place> place = upward ? family_.split(from.place, beyond.place)
                                                   : family_.split(beyond.place, from.place)) {
    const Sample middle = evaluate(*place);
    if (middle.free_energy(t) > ceiling) {
      beyond = middle;
    } else if ((middle.ln_t < ln_t) == upward) {
      from = middle;
    } else {
      return upward ? solve(from, middle, ln_t) : solve(middle, from, ln_t);
    }
  }
  return from;
}

// Between two states S lies under both their bounds. Each bound is convex in U, so F is least at an
// end or where the bounds cross.
PowerEnsemble::Gap PowerEnsemble::gap_between(const Sample& low, const Sample& high) const {
  if (high.moments.mean - low.moments.mean <= 1e-14 * family_.spectrum().whole().mean) {
    return {.low = &low, .high = &high, .empty = true};
  }
  const double response = family_.response_bound(low, high);
  const bool rising = std::isfinite(response) && entropy_.stiffness(response) > 0;
  // dT_R/dU = 1/response - s. With a cooling of -λ, the bounds on S are its tangents.
  const double cooling = rising ? -entropy_.lambda : entropy_.law.s - 1 / response;
  const Wide mean = crossing(low, high, cooling);
  const Wide entropy = entropy_.entropy(renyi_bound(high, mean, cooling));
  return {.low = &low,
          .high = &high,
          .mean = mean * (1 + precision_),
          .entropy = entropy - precision_ * abs(entropy),
          .rising = rising};
}

bool PowerEnsemble::divide(Gap& gap) {
  if (gap.halves != 0) return true;
  const std::optional<Place> place = family_.split(gap.low->place, gap.high->place);
  if (!place) return false;
  const Sample& middle = kept(*place);
  gap.halves = gaps_.size();
  gaps_.push_back(gap_between(*gap.low, middle));
  gaps_.push_back(gap_between(middle, *gap.high));
  return true;
}

std::optional<PowerEnsemble::Sample> PowerEnsemble::search_lowest(double ln_t) {
  struct Open {
    Wide floor;
    Gap* gap;
    bool operator<(const Open& other) const { return floor > other.floor; }
  };
  // The equilibrium's U rises with T, so it lies between those of the nearest known temperatures.
  const auto next = equilibria_.lower_bound(ln_t);
  Place first = next == equilibria_.begin() ? PowerFamily::coldest() : std::prev(next)->second;
  Place last = next == equilibria_.end() ? family_.hottest() : next->second;
  if (last < first) std::swap(first, last);
  const Sample& colder = kept(first);
  const Sample& hotter = kept(last);

  const Wide t = Wide::exp(ln_t);
  std::optional<Sample> best;
  std::optional<Wide> lowest;  // Its F.
  const auto consider = [&](const Sample& sample) {
    const Wide free_energy = sample.free_energy(t);
    if (lowest && (free_energy >= *lowest || free_energy + rounding(sample, t) >= *lowest)) {
      return;
    }
    best = sample;
    lowest = free_energy;
  };
  std::priority_queue<Open> open;
  const auto offer = [&](Gap& gap) {
    if (gap.empty || gap.high->place < first || gap.low->place > last) return;
    if (gap.rising && (ln_t < gap.low->ln_t || ln_t > gap.high->ln_t)) return;
    open.push({gap.mean - t * gap.entropy, &gap});
  };

  if (gaps_.empty())
    gaps_.push_back(gap_between(kept(PowerFamily::coldest()), kept(family_.hottest())));
  offer(gaps_.front());
  while (!open.empty() && (!lowest || open.top().floor < *lowest)) {
    Gap& gap = *open.top().gap;
    open.pop();
    if (gap.rising) {
      const Sample& low = gap.low->place < first && colder.ln_t < ln_t ? colder : *gap.low;
      const Sample& high = last < gap.high->place && hotter.ln_t > ln_t ? hotter : *gap.high;
      consider(solve(low, high, ln_t, lowest));
    } else if (divide(gap)) {
      consider(*gaps_[gap.halves].high);
      offer(gaps_[gap.halves]);
      offer(gaps_[gap.halves + 1]);
    }
  }
  return best;
}

PowerEnsemble::Sample PowerEnsemble::bisect(double ln_t) {
  const Sample* low = &kept(PowerFamily::coldest());
  const Sample* high = &kept(family_.hottest());
  while (high->ln_t - low->ln_t > 0.25) {
    const std::optional<Place> place = family_.split(low->place, high->place);
    if (!place) break;
    const Sample& middle = kept(*place);
    (middle.ln_t < ln_t ? low : high) = &middle;
  }
  if (std::isinf(high->ln_t - low->ln_t)) throw std::runtime_error("no state has this temperature");
  return solve(*low, *high, ln_t);
}

State PowerEnsemble::equilibrium(double ln_t) {
  const std::optional<Sample> lowest = may_loop() ? search_lowest(ln_t) : std::nullopt;
  if (!lowest) return describe(bisect(ln_t), ln_t);
  const Sample& root = keep(settle_lowest(*lowest, ln_t));
  equilibria_.emplace(ln_t, root.place);
  return describe(root, ln_t);
}

State PowerEnsemble::follow(const State& from, double ln_t) {
  return describe(keep(settle(kept(family_.match(from.place, from.foothold)), ln_t)), ln_t);
}

State PowerEnsemble::revisit(const State& from) {
  const Sample& sample = kept(family_.match(from.place, from.foothold));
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
