#include "thermo/histogram.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <utility>

#include "qdos/thermo/curve.hpp"
#include "thermo/errors/variants.hpp"

namespace qdos::thermo {
namespace {

/// By level, from lines of which `starts` gives the first for each level, and the end.
std::vector<double> ln_probabilities(const std::vector<Line>& lines,
                                     const std::vector<std::size_t>& starts, double ln_t) {
  const double lowest = std::ranges::min(lines, {}, &Line::energy).energy;
  const Wide beta = Wide::exp(-ln_t);
  std::vector<Wide> weights(starts.size() - 1);
  Wide total = 0;
  for (std::size_t level = 0; level < weights.size(); ++level) {
    for (std::size_t k = starts[level]; k < starts[level + 1]; ++k) {
      const double exponent = (beta * (lines[k].energy - lowest)).to_double();
      weights[level] += Wide::exp(lines[k].ln_omega - std::min(exponent, 1e9));
    }
    total += weights[level];
  }
  std::vector<double> values;
  values.reserve(weights.size());
  for (const Wide& weight : weights) values.push_back((weight / total).ln());
  return values;
}

/// Ω is modulated over about this much energy: that of a flip, or the widest gap at the cold end.
double period_of(const levels::LevelTable& table) {
  const std::vector<levels::Level>& all = table.levels;
  double period = table.system.bins_per_flip.value_or(0) * table.system.bin_width.value_or(0);
  for (std::size_t k = 1; k < all.size() && all[k].ln_omega > all[0].ln_omega - 1; ++k) {
    period = std::max(period, all[k].energy - all[k - 1].energy);
    if (2 * k >= all.size()) break;
  }
  return period;
}

/// Two peaks of equal height are the ends of an edge of the concave hull of ln Ω.
std::optional<Coexistence> coexistence_in(const std::vector<Line>& lines, double period) {
  constexpr double least_periods = 4;
  const auto slope = [&](std::size_t a, std::size_t b) {
    return (lines[b].ln_omega - lines[a].ln_omega) / (lines[b].energy - lines[a].energy);
  };
  std::vector<std::size_t> hull;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    while (hull.size() > 1 && slope(hull.end()[-2], hull.back()) <= slope(hull.back(), k)) {
      hull.pop_back();
    }
    hull.push_back(k);
  }
  std::optional<Coexistence> widest;
  for (std::size_t edge = 1; edge < hull.size() && slope(hull[edge - 1], hull[edge]) > 0; ++edge) {
    const Line& low = lines[hull[edge - 1]];
    const double beta = slope(hull[edge - 1], hull[edge]);
    Coexistence found{-std::log(beta), lines[hull[edge]].energy - low.energy, 0, low.energy};
    if (found.latent_heat <= (widest ? widest->latent_heat : least_periods * period)) continue;
    const auto depth = [&](const Line& line) {
      return low.ln_omega + beta * (line.energy - low.energy) - line.ln_omega;
    };
    // The gaps of a comb are no valley, so each level counts as the highest within a period.
    for (std::size_t k = hull[edge - 1]; k < hull[edge]; ++k) {
      double least = depth(lines[k]);
      for (std::size_t j = k + 1; j <= hull[edge] && lines[j].energy < lines[k].energy + period;
           ++j) {
        least = std::min(least, depth(lines[j]));
      }
      found.barrier = std::max(found.barrier, least);
    }
    widest = found;
  }
  return widest;
}

/// The barrier of P(E) when that is smoothed over a period to each side. Teeth that only widen, as
/// the bands of a long-range chain do, then leave none.
double smoothed_barrier(const std::vector<Line>& lines, const Coexistence& found, double period) {
  const auto from = [&](double energy) {
    return std::ranges::lower_bound(lines, energy, {}, &Line::energy);
  };
  const auto low = from(found.energy);
  const double beta = std::exp(-found.ln_t);
  std::vector<double> heights;
  for (auto line = low; line != from(found.energy + found.latent_heat + 1e-6 * period); ++line) {
    Wide sum = 0;
    for (const Line& near : std::span(from(line->energy - period), from(line->energy + period))) {
      sum += Wide::exp(near.ln_omega - low->ln_omega - beta * (near.energy - low->energy)) *
             std::max(0.0, period - std::abs(near.energy - line->energy));
    }
    heights.push_back(sum.ln());
  }
  return std::min(heights.front(), heights.back()) - std::ranges::min(heights);
}

}  // namespace

Histogram histogram_at(const levels::LevelTable& table, double ln_t, bool errors) {
  std::vector<std::size_t> starts{0};
  for (const levels::Level& level : table.levels) {
    starts.push_back(starts.back() + std::max<std::size_t>(1, level.parts.size()));
  }
  const std::vector<double> own = ln_probabilities(flatten(table, nullptr), starts, ln_t);
  Histogram histogram{ln_t};
  for (std::size_t k = 0; k < own.size(); ++k) {
    histogram.bars.push_back({table.levels[k].energy, own[k]});
  }
  if (!errors || !errors_known(table)) return histogram;

  for (Histogram::Bar& bar : histogram.bars) bar.ln_error = 0;
  const auto widen = [&](const MovedLines& moved, double factor) {
    std::vector<std::size_t> theirs = starts;
    if (!moved.starts.empty()) {
      for (std::size_t& start : theirs) start = moved.starts[start];
    }
    const std::vector<double> other = ln_probabilities(moved.lines, theirs, ln_t);
    for (std::size_t k = 0; k < own.size(); ++k) {
      std::optional<double>& error = histogram.bars[k].ln_error;
      error = std::hypot(*error, factor * (other[k] - own[k]));
    }
  };
  for (const levels::Deviation& deviation : table.deviations) {
    widen({flatten(table, &deviation)}, 1);
  }
  for_each_bias(table, Spectrum(table), [&](const MovedLines& moved) {
    if (!moved.starts.empty()) widen(moved, bias_factor);
  });
  return histogram;
}

Histogram magnetization_histogram(const levels::LevelTable& table, double ln_t) {
  const Wide t = Wide::exp(ln_t);
  const auto ln_weight = [&](double height) { return -std::min((height / t).to_double(), 1e9); };
  // By M, its lowest energy, and the sum of the weights over that of such a state.
  std::map<double, std::pair<double, Wide>> sums;
  for (const auto& [energy, m, ln_omega] : table.joint) {
    auto& [lowest, sum] = sums.try_emplace(m, energy, 0).first->second;
    sum += Wide::exp(ln_omega + ln_weight(energy - lowest));
  }
  Histogram histogram{ln_t};
  Wide total = 0;
  for (const auto& [m, own] : sums) {
    const auto& [lowest, sum] = own;
    histogram.bars.push_back(
        {m, sum.ln() + ln_weight(lowest - table.joint.front().energy), 0, lowest - t * sum.ln()});
    total += Wide::exp(histogram.bars.back().ln_probability);
  }
  for (Histogram::Bar& bar : histogram.bars) bar.ln_probability -= total.ln();
  return histogram;
}

std::optional<FirstOrder> find_first_order(const levels::LevelTable& table) {
  std::vector<Line> lines;
  lines.reserve(table.levels.size());
  for (const levels::Level& level : table.levels) lines.push_back({level.energy, level.ln_omega});
  const double period = period_of(table);
  const std::optional<Coexistence> own = coexistence_in(lines, period);
  if (!own || own->barrier < 1e-6) return std::nullopt;
  if (period > 0 && smoothed_barrier(lines, *own, period) < own->barrier / 2) return std::nullopt;
  if (!errors_known(table)) return FirstOrder{*own};

  // A peak jumps from level to level, and a single deviation is too small to show that. So each is
  // made as large as all together, and the changes are averaged.
  const double scale = std::sqrt(static_cast<double>(table.deviations.size()));
  Coexistence error;
  for (const levels::Deviation& deviation : table.deviations) {
    std::vector<Line> moved = lines;
    for (std::size_t k = 0; k < moved.size(); ++k) {
      moved[k].ln_omega += scale * deviation.ln_omega[k];
    }
    const Coexistence other = coexistence_in(moved, period).value_or(Coexistence{own->ln_t});
    for (const auto member :
         {&Coexistence::ln_t, &Coexistence::latent_heat, &Coexistence::barrier}) {
      error.*member = std::hypot(error.*member, (other.*member - (*own).*member) / scale);
    }
  }
  if (own->barrier < 3 * error.barrier) return std::nullopt;
  return FirstOrder{*own, error};
}

}  // namespace qdos::thermo
