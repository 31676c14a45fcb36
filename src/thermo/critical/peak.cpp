#include "thermo/critical/peak.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <limits>

namespace qdos::thermo {
namespace {

// Heights are logarithms, since a quantity can lie past the range of a double.

/// Stands for a value that is not positive. Finite, so that differences are.
constexpr double no_height = -1e100;
/// A peak falls by this much on either side: far more than rounding makes on a plateau.
constexpr double least_prominence = 1e-6;
/// The scan can miss the top of a peak by a few percent, so all this close to the highest are
/// climbed, up to a number that keeps a curve with a cusp at every level quick.
constexpr double rival_height = 0.1;
constexpr std::size_t most_rivals = 8;
/// How far in ln T to look past the scan for the other side of a peak: 2^N at N = 100,000.
constexpr double longest_step = 7e4;
/// The step of finite differences, as a share of a peak's width. Their truncation and their
/// rounding then both stay below 1e-9 of it.
constexpr double peak_stencil_share = 0.01;
/// In ln T, how close to a jump the search stops when the highest value lies beside it.
constexpr double beside_jump = 1e-6;

struct Sample {
  double ln_t = 0;
  double height = 0;
};

double height_of(const QuantityOf& reading, const State& state) {
  const Wide value = reading(state).value_or(0);
  return value > 0 ? value.ln() : no_height;
}

using Height = std::function<double(double ln_t)>;

/// Adds samples in the given direction for as long as the last ones rise.
void run_downhill(std::vector<Sample>& samples, const Height& height, double direction) {
  for (double step = 1; step < longest_step; step *= 2) {
    if (samples.back().height <= samples[samples.size() - 2].height) return;
    const double ln_t = samples.back().ln_t + direction * step;
    samples.push_back({ln_t, height(ln_t)});
  }
}

/// The inner samples that may lie next to the highest peak.
std::vector<std::size_t> rivals(const std::vector<Sample>& samples) {
  const auto falls = [&](std::size_t top, auto first, auto last) {
    const double own = samples[top].height;
    const auto apart = std::find_if(first, last, [&](const Sample& sample) {
      return std::abs(sample.height - own) > least_prominence;
    });
    return apart != last && apart->height < own;
  };
  std::vector<std::size_t> tops;
  for (std::size_t i = 1; i + 1 < samples.size(); ++i) {
    const auto here = samples.begin() + static_cast<std::ptrdiff_t>(i);
    if (here->height > here[-1].height && here->height >= here[1].height &&
        falls(i, here, samples.end()) && falls(i, std::reverse_iterator(here), samples.rend())) {
      tops.push_back(i);
    }
  }
  std::ranges::stable_sort(tops, std::greater{}, [&](std::size_t i) { return samples[i].height; });
  while (tops.size() > most_rivals ||
         (!tops.empty() && samples[tops.back()].height < samples[tops[0]].height - rival_height)) {
    tops.pop_back();
  }
  return tops;
}

struct Summit {
  Sample top;
  Span bracket;
};

Summit climb(const Height& height, const Sample& start, const Span& bracket) {
  const auto ln_t = [&](double share) { return std::lerp(bracket.low, bracket.high, share); };
  const auto [share, depth] =
      boost::math::tools::brent_find_minima([&](double at) { return -height(ln_t(at)); }, 0.0, 1.0,
                                            std::numeric_limits<double>::digits / 2);
  return {-depth > start.height ? Sample{ln_t(share), -depth} : start, bracket};
}

std::optional<Summit> highest_summit(Subject& subject, const QuantityOf& reading) {
  const Height height = [&](double ln_t) {
    return height_of(reading, subject.ensemble().equilibrium(ln_t));
  };
  std::vector<Sample> samples;
  for (const State& state : subject.scan().states) {
    samples.push_back({state.ln_t, height_of(reading, state)});
  }
  for (const double direction : {1, -1}) {
    run_downhill(samples, height, direction);
    std::ranges::reverse(samples);
  }
  std::optional<Summit> best;
  for (const std::size_t i : rivals(samples)) {
    const Summit summit = climb(height, samples[i], {samples[i - 1].ln_t, samples[i + 1].ln_t});
    if (!best || summit.top.height > best->top.height) best = summit;
  }
  return best;
}

void record(const Subject& subject, const State& state, const std::optional<Wide>& value,
            CriticalPoint& point) {
  remark_on_cut_off(subject, state, point);
  point.ln_t = state.ln_t;
  point.value = value;
  if (subject.has_errors()) point.ln_t_error = 0;
  if (subject.has_errors() && value) point.value_error = 0;
}

/// The value is that on the jump's higher side, if `reading` gives one.
void record_jump(Subject& subject, const Jump& jump, const QuantityOf& reading,
                 CriticalPoint& point) {
  const State& side = reading(jump.below) > reading(jump.above) ? jump.below : jump.above;
  record(subject, side, reading(side), point);
  subject.listen([&point, &jump, &side, reading](Canonical& variant, double factor) {
    const double ln_t = ln_t_of_balance(variant.revisit(jump.below), variant.revisit(jump.above))
                            .value_or(side.ln_t);
    const Wide change = reading(variant.follow(side, ln_t)).value_or(0) - point.value.value_or(0);
    add_spread(point, ln_t - side.ln_t, change, factor);
  });
}

/// A variant moves the peak by the change of the slope over the curvature, and its top by the
/// change at the same T.
void record_summit(Subject& subject, const Summit& summit, const QuantityOf& reading,
                   CriticalPoint& point) {
  Canonical& ensemble = subject.ensemble();
  State top = ensemble.equilibrium(summit.top.ln_t);
  const auto beside = [reading](Canonical& data, const State& from, double step) {
    return height_of(reading, data.follow(from, from.ln_t + step));
  };
  const auto slope = [beside](Canonical& data, const State& from, double step) {
    return (beside(data, from, step) - beside(data, from, -step)) / (2 * step);
  };
  const auto bend = [&](double step) {
    return (2 * summit.top.height - beside(ensemble, top, step) - beside(ensemble, top, -step)) /
           (step * step);
  };
  double step = std::min(summit.bracket.width(), 1.0) / 4;
  double curvature = bend(step);
  // With a cut-off, each level that enters leaves a kink, which a finer stencil would see.
  if (!ensemble.may_loop() && curvature > 0) {
    step = peak_stencil_share * std::min(1 / std::sqrt(curvature), 1.0);
    curvature = bend(step);
    // Heights alone place a peak to only half of a double's digits.
    const double move =
        (4 * slope(ensemble, top, step) - slope(ensemble, top, 2 * step)) / 3 / curvature;
    if (std::abs(move) < peak_stencil_share * step) top = ensemble.equilibrium(top.ln_t + move);
  }
  record(subject, top, reading(top), point);
  if (curvature <= 0) point.ln_t_error.reset();
  const double own_slope = slope(ensemble, top, step);
  subject.listen([=, &point](Canonical& variant, double factor) {
    const Wide moved = reading(variant.follow(top, top.ln_t)).value_or(0);
    add_spread(point, (slope(variant, top, step) - own_slope) / curvature, moved - *point.value,
               factor);
  });
}

}  // namespace

void find_peak(Subject& subject, const QuantityOf& reading, CriticalPoint& point) {
  const std::optional<Summit> summit = highest_summit(subject, reading);
  if (!summit) {
    point.remark = "none, since the curve has no maximum between T = 0 and infinity";
    return;
  }
  for (const Jump& jump : subject.scan().jumps) {
    if (std::abs(jump.below.ln_t - summit->top.ln_t) > beside_jump) continue;
    point.remark = "it lies at a Maxwell jump";
    record_jump(subject, jump, reading, point);
    return;
  }
  record_summit(subject, *summit, reading, point);
}

void find_heat_capacity_peak(Subject& subject, CriticalPoint& point) {
  const std::vector<Jump>& jumps = subject.scan().jumps;
  if (jumps.empty()) {
    find_peak(
        subject, [](const State& state) { return state.values.heat_capacity; }, point);
    return;
  }
  const auto rise = [](const Jump& jump) { return jump.above.excitation - jump.below.excitation; };
  point.remark = "it is infinite, at a Maxwell jump";
  record_jump(
      subject, *std::ranges::max_element(jumps, {}, rise),
      [](const State&) { return std::optional<Wide>(); }, point);
}

}  // namespace qdos::thermo
