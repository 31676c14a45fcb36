#include "thermo/curves/profile.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "thermo/errors/bias.hpp"
#include "thermo/errors/missed_level.hpp"
#include "thermo/math/root.hpp"
#include "thermo/spectrum/spectrum.hpp"

namespace qdos::thermo {
namespace {

/// The levels or lines near one of them, under a Gaussian kernel and a tilt.
class Neighbourhood {
 public:
  /// `centre` is the index of a level at or near `energy`.
  template <class Level>
  Neighbourhood(const std::vector<Level>& levels, std::size_t centre, double energy, double width)
      : first_(centre) {
    while (first_ > 0 && energy - levels[first_ - 1].energy < 8 * width) --first_;
    for (std::size_t k = first_; k < levels.size() && levels[k].energy - energy < 8 * width; ++k) {
      const double distance = levels[k].energy - energy;
      distances_.push_back(distance);
      ln_terms_.push_back(levels[k].ln_omega - distance * distance / (2 * width * width));
    }
    shares_.resize(distances_.size());
    const double chord = (levels[first_ + shares_.size() - 1].ln_omega - levels[first_].ln_omega) /
                         (distances_.back() - distances_.front());
    beta_ = find_rising_root([&](double beta) { return -tilt(beta); }, chord, 0.1 / width,
                             {-infinity, infinity});
    tilt(beta_);
    variance_ = mean([&](std::size_t k) { return distance(k) * distance(k); });
  }

  [[nodiscard]] double beta() const { return beta_; }
  [[nodiscard]] double variance() const { return variance_; }
  /// Σ Ω × kernel × tilt, both being 1 at the centre, over the number of bins that it spans.
  [[nodiscard]] double ln_omega_of_bin(double bin_width) const {
    const double bins = std::sqrt(2 * std::numbers::pi * variance_) / bin_width;
    return ln_sum_ - std::log(std::max(1.0, bins));
  }
  [[nodiscard]] double distance(std::size_t level) const { return distances_[level - first_]; }
  template <class Function>
  [[nodiscard]] double mean(const Function& of_level) const {
    double sum = 0;
    for (std::size_t i = 0; i < shares_.size(); ++i) sum += shares_[i] * of_level(first_ + i);
    return sum;
  }
  template <class Function>
  [[nodiscard]] Reading blend(const Function& of_level) const {
    MagnetizationBlend sum;
    for (std::size_t i = 0; i < shares_.size(); ++i) sum.add(of_level(first_ + i), shares_[i]);
    return sum.result();
  }

 private:
  /// Returns the mean distance.
  double tilt(double beta) {
    for (std::size_t i = 0; i < shares_.size(); ++i)
      shares_[i] = ln_terms_[i] - beta * distances_[i];
    const double peak = std::ranges::max(shares_);
    double sum = 0;
    for (double& share : shares_) sum += share = std::exp(share - peak);
    for (double& share : shares_) share /= sum;
    ln_sum_ = peak + std::log(sum);
    return mean([&](std::size_t k) { return distance(k); });
  }

  std::size_t first_;
  std::vector<double> distances_;
  std::vector<double> ln_terms_;
  std::vector<double> shares_;
  double beta_ = 0;
  double variance_ = 0;
  double ln_sum_ = 0;
};

double kernel_width(const levels::LevelTable& table, std::size_t k) {
  const std::vector<levels::Level>& all = table.levels;
  const levels::System& system = table.system;
  const double energy = all[k].energy;
  const double period = std::max({system.bins_per_flip.value_or(0) * system.bin_width.value_or(0),
                                  energy - all[k - 1].energy, all[k + 1].energy - energy});
  // Sampled tables, and those of unknown origin, are also averaged over their noise.
  const bool noisy = !table.deviations.empty() || std::isnan(all[k].ln_omega_error) ||
                     !(system.dimension || all[k].count);
  const double room = std::min(energy - all.front().energy, all.back().energy - energy);
  return std::clamp(noisy ? 0.02 * room : 0, 0.6 * period, 3 * period);
}

/// `plain`, moved by bias_factor times the change that spreading each bin makes. Its first knot
/// becomes the lowest line, which is where a table with narrower bins would start.
Profile spread_profile(const levels::LevelTable& table, Profile plain, double bin_width) {
  const std::vector<Line> lines = spread_levels(table);
  if (const levels::Level& first = table.levels.front(); !first.parts.empty()) {
    const levels::Part& part = first.parts.front();
    plain[0] = {part.energy - part.below, first.ln_omega + std::log(part.share), 0,
                Reading::of(part)};
  }
  for (std::size_t k = 1; k < plain.size(); ++k) {
    Knot& knot = plain[k];
    const auto centre = std::ranges::lower_bound(lines, knot.energy, {}, &Line::energy);
    const Neighbourhood near(lines, centre - lines.begin(), knot.energy, kernel_width(table, k));
    const auto move = [](double& value, double to) { value += bias_factor * (to - value); };
    move(knot.ln_omega, near.ln_omega_of_bin(bin_width));
    move(knot.beta, near.beta());
    const Reading spread = near.blend([&](std::size_t j) { return lines[j].magnetization; });
    knot.magnetization = knot.magnetization.plus(spread.plus(knot.magnetization, -1), bias_factor);
  }
  return plain;
}

/// `plain`, moved by bias_factor times what a straight line between two knots misses at its middle:
/// a quarter of what one misses that skips a knot.
Profile bent_profile(const Profile& plain) {
  Profile bent = plain;
  for (std::size_t k = 1; k < plain.size() && plain.size() > 3; ++k) {
    const std::size_t middle = std::clamp<std::size_t>(k, 2, plain.size() - 2);
    const Knot& low = plain[middle - 1];
    const Knot& high = plain[middle + 1];
    const double t = (plain[middle].energy - low.energy) / (high.energy - low.energy);
    for (const auto value : {&Knot::ln_omega, &Knot::beta}) {
      bent[k].*value +=
          bias_factor * (std::lerp(low.*value, high.*value, t) - plain[middle].*value) / 4;
    }
    const Reading miss =
        interpolate(low.magnetization, high.magnetization, t).plus(plain[middle].magnetization, -1);
    bent[k].magnetization = bent[k].magnetization.plus(miss, bias_factor / 4);
  }
  return bent;
}

}  // namespace

std::vector<Profile> smooth_profiles(const levels::LevelTable& table, bool with_deviations) {
  const std::vector<levels::Level>& all = table.levels;
  const double bin_width = table.system.bins_per_flip ? table.system.bin_width.value_or(0) : 0;
  std::vector<Profile> profiles(1 + (with_deviations ? table.deviations.size() : 0));
  for (std::size_t k = 0; k == 0 || k + 1 < all.size(); ++k) {
    std::optional<Neighbourhood> near;
    if (k > 0) near.emplace(all, k, all[k].energy, kernel_width(table, k));
    // A single energy keeps its own Ω and magnetization; a bin's are freed of the modulation.
    const bool binned = near && bin_width > 0;
    const auto value = [&](const auto& of_level) {
      return binned ? near->mean(of_level) : of_level(k);
    };
    const auto magnetization = [&](const auto& of_level) {
      return binned ? near->blend(of_level) : of_level(k);
    };
    Knot knot{all[k].energy, all[k].ln_omega, near ? near->beta() : 0,
              magnetization([&](std::size_t j) { return Reading::of(all[j]); })};
    if (binned) knot.ln_omega = near->ln_omega_of_bin(bin_width);
    profiles[0].push_back(knot);

    for (std::size_t d = 1; d < profiles.size(); ++d) {
      const levels::Deviation& deviation = table.deviations[d - 1];
      Knot& moved = profiles[d].emplace_back(knot);
      moved.ln_omega += value([&](std::size_t j) { return deviation.ln_omega[j]; });
      moved.magnetization = magnetization(
          [&](std::size_t j) { return Reading::of(all[j]).plus(Reading::of(deviation, j)); });
      if (near && near->variance() > 0) {
        moved.beta += near->mean([&](std::size_t j) {
          return near->distance(j) * (deviation.ln_omega[j] - deviation.ln_omega[k]);
        }) / near->variance();
      }
    }
  }
  if (!with_deviations) return profiles;
  const auto single = [](const levels::Level& level) { return level.parts.empty(); };
  if (bin_width > 0 && levels::records_widths(table) && !std::ranges::all_of(all, single)) {
    profiles.push_back(spread_profile(table, profiles[0], bin_width));
    profiles.push_back(bent_profile(profiles[0]));
  }
  const Spectrum spectrum(table);
  if (const std::optional<Line> missed = missed_level(table, spectrum)) {
    profiles.push_back(profiles[0]);
    profiles.back()[0] = {spectrum.ground_energy() + missed->energy, missed->ln_omega, 0,
                          missed->magnetization};
  }
  return profiles;
}

}  // namespace qdos::thermo
