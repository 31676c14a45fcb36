#include "thermo/errors/bias.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <utility>

namespace qdos::thermo {
namespace {

// The bias of one part changes sign with T, so with a single spectrum the parts would cancel at
// temperatures where the true bias does not. Three phases of a wave never vanish together.
constexpr int phases = 3;

// In ln(E - E0). The states that count at one temperature span about this much in a small model.
constexpr double wavelength = 1.5;

// As much as a phase moves at most. Some states must stay at the mean, since a Place is found
// again by its line.
constexpr double skewed_share = 2.0 / phases;

// Spectra in which the magnetization changes across each part. With fewer, their random signs
// would too often cancel in all of them at once.
constexpr int tilts = 4;

// Makes the random share of those changes about seven times its expected size. That leaves room for
// their chance cancellation, and for parts that hold both single flips and whole domains.
constexpr double roughness_weight = 6;

bool is_wide(const levels::Part& part) { return part.below > 0 && part.above > 0; }

/// A share of a part's states, moved to two energies on either side that keep its mean.
struct Spread {
  double share;
  double below;
  double above;
  double tilt = 0;  ///< The magnetization follows its trend with energy this many times.
};

/// To the part's ends. The phases' shares sum to 1.
Spread to_ends(const levels::Part& part, double height, int phase) {
  const double turns = std::log(std::max(height, part.below + part.above)) / wavelength +
                       static_cast<double>(phase) / phases;
  return {(1 + std::cos(2 * std::numbers::pi * turns)) / phases, part.below, part.above};
}

/// Skewed the other way than the ends are. Where one part makes all the bias, this changes sign at
/// another temperature than the phases do.
Spread against_skew(const levels::Part& part, double /*height*/) {
  if (part.below < part.above) return {skewed_share, part.below, part.below / 2};
  return {skewed_share, part.above / 2, part.above};
}

/// The magnetization has a bias of its own, -β times its covariance with the energy inside a part.
/// In quadrature, the tilts have half the covariance that the trend gives across the widest
/// spread. Each is so narrow that it changes nothing else.
Spread along_trend(const levels::Part& part, double /*height*/) {
  constexpr double narrowing = 32;
  return {0.5, part.below / narrowing, part.above / narrowing,
          narrowing * narrowing / std::sqrt(tilts)};
}

/// How the magnetization changes with energy across a part, going by the lines on either side.
/// A part of few states has a slope of its own besides, as large as the step to a neighbour
/// suggests and of either sign. `bits` picks the neighbour and the sign.
Reading trend(const Spectrum& plain, const levels::Part& part, double height, std::uint64_t bits) {
  const std::vector<Line>& lines = plain.lines();
  const auto own =
      std::ranges::lower_bound(lines.begin(), lines.end() - 1, height, {}, &Line::energy);
  const Line& low = own == lines.begin() ? *own : own[-1];
  const Line& high = own + 1 == lines.end() ? *own : own[1];
  const auto slope = [&](const Line& from, const Line& to) {
    const double span = std::max(to.energy - from.energy, part.below + part.above);
    return Reading{}.plus(to.magnetization.plus(from.magnetization, -1), 1 / span);
  };
  return slope(low, high).plus((bits & 1U) == 0 ? slope(low, *own) : slope(*own, high),
                               (bits & 2U) == 0 ? roughness_weight : -roughness_weight);
}

MovedLines spread_parts(const levels::LevelTable& table, const Spectrum& plain,
                        const auto& spread_of, int seed = 0) {
  std::mt19937_64 bits(seed);
  const double ground = plain.ground_energy();
  std::vector<Line> lines;
  lines.reserve(3 * plain.lines().size());
  std::vector<std::size_t> starts;
  for (const levels::Level& level : table.levels) {
    if (level.parts.empty()) {
      starts.push_back(lines.size());
      lines.push_back({level.energy - ground, level.ln_omega, Reading::of(level)});
    }
    for (const levels::Part& part : level.parts) {
      starts.push_back(lines.size());
      const double height = part.energy - ground;
      Reading slope;
      const auto add = [&](double shift, double share) {
        if (share <= 0) return;
        lines.push_back({height + shift, level.ln_omega + std::log(part.share * share),
                         Reading::of(part).plus(slope, shift)});
      };
      if (!is_wide(part)) {
        add(0, 1);
        continue;
      }
      const auto [moved, below, above, tilt] = spread_of(part, height);
      if (tilt != 0) slope = slope.plus(trend(plain, part, height, bits()), tilt);
      add(-below, moved * above / (below + above));
      add(0, 1 - moved);
      add(above, moved * below / (below + above));
    }
  }
  starts.push_back(lines.size());
  return {std::move(lines), ground, std::move(starts)};
}

MovedLines lower_excited(const Spectrum& plain, double rounding) {
  std::vector<Line> lines = plain.lines();
  for (Line& line : lines) line.energy = std::max(0.0, line.energy - rounding);
  return {std::move(lines), plain.ground_energy()};
}

/// All of the ground level but `kept` states is raised.
MovedLines split_ground(const Spectrum& plain, double rounding, double kept) {
  std::vector<Line> lines = plain.lines();
  const Line ground = lines.front();
  lines.front().ln_omega = std::log(kept);
  const double ln_rest = ground.ln_omega + std::log1p(-kept * std::exp(-ground.ln_omega));
  lines.push_back({rounding, ln_rest, ground.magnetization});
  return {std::move(lines), plain.ground_energy()};
}

}  // namespace

void for_each_bias(const levels::LevelTable& table, const Spectrum& plain,
                   const std::function<void(const MovedLines&)>& visit) {
  const bool any_wide = std::ranges::any_of(table.levels, [](const levels::Level& level) {
    return std::ranges::any_of(level.parts, is_wide);
  });
  for (int phase = 0; any_wide && phase < phases; ++phase) {
    visit(spread_parts(table, plain, [phase](const levels::Part& part, double height) {
      return to_ends(part, height, phase);
    }));
  }
  if (any_wide) visit(spread_parts(table, plain, against_skew));
  for (int seed = 0; any_wide && plain.known().abs_m && seed < tilts; ++seed) {
    visit(spread_parts(table, plain, along_trend, seed));
  }
  if (const double rounding = table.system.rounding.value_or(0); rounding > 0) {
    visit(lower_excited(plain, rounding));
    const double fewest = plain.fewest_states();
    const bool degenerate = plain.lines().front().ln_omega > std::log(1.5 * fewest);
    if (degenerate) visit(split_ground(plain, rounding, fewest));
  }
}

std::vector<Line> spread_levels(const levels::LevelTable& table) {
  std::vector<Line> lines;
  for (const levels::Level& level : table.levels) {
    double variance = 0;
    const Reading mean = Reading::of(level);
    Reading covariance;  // With the energy.
    for (const levels::Part& part : level.parts) {
      const double distance = part.energy - level.energy;
      variance += part.share * (distance * distance + part.below * part.above);
      covariance = covariance.plus(Reading::of(part).plus(mean, -1), part.share * distance);
    }
    const double spread = std::sqrt(variance);
    for (const double side : {-1.0, 1.0}) {
      lines.push_back({level.energy + side * spread, level.ln_omega - std::numbers::ln2,
                       mean.plus(covariance, spread > 0 ? side / spread : 0)});
    }
  }
  std::ranges::stable_sort(lines, {}, &Line::energy);
  return lines;
}

}  // namespace qdos::thermo
