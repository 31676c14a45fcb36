#include "thermo/spectrum.hpp"

namespace qdos::thermo {

std::vector<Line> flatten(const levels::LevelTable& table, const levels::Deviation* deviation) {
  std::vector<Line> lines;
  std::size_t parts_before = 0;
  for (std::size_t k = 0; k < table.levels.size(); ++k) {
    const levels::Level& level = table.levels[k];
    double ln_omega = level.ln_omega;
    double abs_m_change = 0;
    if (deviation != nullptr) {
      ln_omega += deviation->ln_omega.at(k);
      if (!deviation->abs_m.empty()) abs_m_change = deviation->abs_m.at(k);
    }
    if (level.parts.empty()) {
      lines.push_back({level.energy, ln_omega, level.abs_m.value_or(0) + abs_m_change});
    }
    for (const levels::Part& part : level.parts) {
      lines.push_back({part.energy, ln_omega + std::log(part.share), part.abs_m + abs_m_change});
      const std::size_t index = parts_before++;
      if (deviation == nullptr || index >= deviation->part_ln_share.size()) continue;
      lines.back().ln_omega += deviation->part_ln_share[index];
      lines.back().abs_m += deviation->part_abs_m.at(index);
      if (!deviation->part_energy.empty()) lines.back().energy += deviation->part_energy[index];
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
  return {weight, share_a * a.mean + share_b * b.mean,
          share_a * a.variance + share_b * b.variance + share_a * share_b * gap * gap,
          (share_a * a.abs_m + share_b * b.abs_m).to_double()};
}

bool knows_abs_m(const levels::LevelTable& table) {
  return std::ranges::all_of(table.levels,
                             [](const levels::Level& level) { return level.abs_m.has_value(); });
}

Spectrum::Spectrum(const levels::LevelTable& table, const levels::Deviation* deviation)
    : Spectrum(flatten(table, deviation), 0, knows_abs_m(table)) {}

Spectrum::Spectrum(std::vector<Line> raw, double origin, bool has_abs_m) : has_abs_m_(has_abs_m) {
  if (!std::ranges::is_sorted(raw, {}, &Line::energy)) {
    std::ranges::stable_sort(raw, {}, &Line::energy);
  }
  ground_energy_ = origin + raw.front().energy;
  for (Line line : raw) {
    line.energy -= raw.front().energy;
    if (lines_.empty() || line.energy > lines_.back().energy) {
      lines_.push_back(line);
      continue;
    }
    const Moments both = Moments::of(line, Wide::exp(line.ln_omega)) +
                         Moments::of(lines_.back(), Wide::exp(lines_.back().ln_omega));
    lines_.back() = {line.energy, both.weight.ln(), both.abs_m};
  }

  block_ = 1 + static_cast<std::size_t>(std::sqrt(static_cast<double>(lines_.size())));
  for (std::size_t i = 1; i < lines_.size(); ++i) {
    if ((i - 1) % block_ == 0) block_peaks_.push_back(-infinity);
    block_peaks_.back() = std::max(block_peaks_.back(), lines_[i].ln_omega);
  }
  whole_ = Moments::of(lines_[0], Wide::exp(lines_[0].ln_omega)) +
           excited(lines_.size(), [](double) { return 0.0; }).moments();
}

}  // namespace qdos::thermo
