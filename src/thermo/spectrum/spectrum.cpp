#include "thermo/spectrum/spectrum.hpp"

#include "thermo/spectrum/power_sums.hpp"

namespace qdos::thermo {
namespace {

MagneticMeans mixed(const MagneticMeans& a, const Wide& share_a, const MagneticMeans& b,
                    const Wide& share_b) {
  const double gap = a.abs_m - b.abs_m;
  MagneticMeans both{(share_a * a.abs_m + share_b * b.abs_m).to_double(),
                     share_a * a.variance + share_b * (b.variance + share_a * (gap * gap))};
  for (std::size_t k = 0; k < levels::moment_count; ++k) {
    both.moments[k] = share_a * a.moments[k] + share_b * b.moments[k];
  }
  return both;
}

/// Of two lines at one energy.
Line joined(const Line& a, const Line& b) {
  const Wide weight = Wide::exp(b.ln_omega);
  const Wide both = Wide::exp(a.ln_omega) + weight;
  const Reading gap = b.magnetization.plus(a.magnetization, -1);
  return {a.energy, both.ln(), a.magnetization.plus(gap, (weight / both).to_double())};
}

}  // namespace

MagneticMeans MagneticMeans::of(const Reading& means, double variance) {
  MagneticMeans wide{means.abs_m, variance};
  std::ranges::copy(means.moments, wide.moments.begin());
  return wide;
}

void MagneticMeans::report(KnownMeans known, Quantities& values) const {
  if (known.abs_m) values.abs_m = abs_m;
  if (known.moments) values.moments = moments;
  if (known.abs_m && known.moments) values.abs_m_variance = variance;
}

std::vector<Line> flatten(const levels::LevelTable& table, const levels::Deviation* deviation) {
  std::size_t count = 0;
  for (const levels::Level& level : table.levels) {
    count += std::max<std::size_t>(1, level.parts.size());
  }
  std::vector<Line> lines;
  lines.reserve(count);
  std::size_t parts_before = 0;
  for (std::size_t k = 0; k < table.levels.size(); ++k) {
    const levels::Level& level = table.levels[k];
    double ln_omega = level.ln_omega;
    Reading change;
    if (deviation != nullptr) {
      ln_omega += deviation->ln_omega.at(k);
      change = Reading::of(*deviation, k);
    }
    if (level.parts.empty()) {
      lines.push_back({level.energy, ln_omega, Reading::of(level).plus(change)});
    }
    for (const levels::Part& part : level.parts) {
      Line& line =
          lines.emplace_back(Line{part.energy, ln_omega + std::log(part.share), Reading::of(part)});
      const std::size_t index = parts_before++;
      if (deviation == nullptr) continue;
      Reading own = change;
      if (index < deviation->part_ln_share.size()) {
        line.ln_omega += deviation->part_ln_share[index];
        own.abs_m += deviation->part_abs_m.at(index);
        if (!deviation->part_energy.empty()) line.energy += deviation->part_energy[index];
        if (!deviation->part_moments.empty()) {
          levels::add_scaled(own.moments, 1, deviation->part_moments.at(index));
        }
      }
      line.magnetization = line.magnetization.plus(own);
    }
  }
  return lines;
}

Moments operator+(const Moments& a, const Moments& b) {
  if (b.weight == 0) return a;
  if (a.weight == 0) return b;
  const Wide weight = a.weight + b.weight;
  const Wide share_a = a.weight / weight;
  const Wide share_b = b.weight / weight;
  const Wide gap = a.mean - b.mean;
  Moments both{weight, share_a * a.mean + share_b * b.mean,
               share_a * a.variance + share_b * b.variance + share_a * share_b * gap * gap};
  if (a.magnetic && b.magnetic) both.magnetic = mixed(*a.magnetic, share_a, *b.magnetic, share_b);
  return both;
}

Spectrum::Spectrum(const levels::LevelTable& table)
    : Spectrum(flatten(table, nullptr), 0, KnownMeans::of(table)) {}

Spectrum::Spectrum(std::vector<Line> raw, double origin, KnownMeans known) : known_(known) {
  if (!std::ranges::is_sorted(raw, {}, &Line::energy)) {
    std::ranges::stable_sort(raw, {}, &Line::energy);
  }
  ground_energy_ = origin + raw.front().energy;
  lines_.reserve(raw.size());
  for (Line line : raw) {
    line.energy -= raw.front().energy;
    if (lines_.empty() || line.energy > lines_.back().energy) {
      lines_.push_back(line);
    } else {
      lines_.back() = joined(lines_.back(), line);
    }
  }

  blocks_ = Blocks(lines_);
  whole_ = Moments::of(lines_[0], Wide::exp(lines_[0].ln_omega)) +
           power_sums(*this, lines_.size(), {}).plain;
}

double Spectrum::fewest_states() const {
  const auto polarised = [](const Line& line) {
    return line.magnetization.moments[levels::moment_index(1)] != 0;
  };
  return std::ranges::any_of(lines_, polarised) ? 1 : 2;
}

}  // namespace qdos::thermo
