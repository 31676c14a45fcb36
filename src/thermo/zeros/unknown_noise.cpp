#include "thermo/zeros/unknown_noise.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

namespace qdos::thermo::zeros {
namespace {

using levels::Level;

/// Differences of this order remove a smooth ln Ω of some dozens of levels to about 1e-4.
constexpr std::size_t difference_order = 6;
/// Roughness is a median over this many levels on each side, which outvotes the lowest dozen,
/// where even an exact ln Ω is ragged.
constexpr std::size_t neighbours = 25;
/// The median magnitude of a unit normal variable.
constexpr double normal_median = 0.6745;
/// A table too short to show its noise is taken to have steps this large.
constexpr double unseen_step = 0.1;
/// Gives the size of the noise to about 12%.
constexpr int walks = 32;

/// The divided difference from this level on, over what steps of unit noise would make of it.
double roughness(const std::vector<Level>& all, std::size_t first) {
  const double span = all[first + difference_order].energy - all[first].energy;
  double difference = 0;
  double step_weight = 0;
  double variance = 0;
  for (std::size_t i = first; i <= first + difference_order; ++i) {
    double weight = 1;
    for (std::size_t j = first; j <= first + difference_order; ++j) {
      if (j != i) weight *= span / (all[i].energy - all[j].energy);
    }
    difference += weight * (all[i].ln_omega - all[first].ln_omega);
    step_weight += weight;
    variance += step_weight * step_weight;
  }
  return std::abs(difference) / std::sqrt(variance);
}

/// The noise of the step up to each level.
std::vector<double> step_sizes(const std::vector<Level>& all) {
  std::vector<double> rough;
  for (std::size_t k = 0; k + difference_order < all.size(); ++k)
    rough.push_back(roughness(all, k));
  std::vector<double> steps(all.size());
  for (std::size_t k = 1; k < all.size(); ++k) {
    const std::size_t size = std::min(rough.size(), 2 * neighbours + 1);
    const std::size_t first = std::min(k - std::min(k, neighbours), rough.size() - size);
    std::vector<double> near(rough.data() + first, rough.data() + first + size);
    std::ranges::sort(near);
    const double stated =
        std::pow(all[k].ln_omega_error, 2) - std::pow(all[k - 1].ln_omega_error, 2);
    // Errors that are withheld are NaN, which fmax passes over.
    steps[k] = std::fmax(near.empty() ? unseen_step : near[size / 2] / normal_median,
                         std::sqrt(std::abs(stated)));
  }
  return steps;
}

}  // namespace

bool is_exact_to_its_digits(const levels::LevelTable& table, const levels::PrintedDigits& digits) {
  const double total = levels::ln_total(table);
  // Normalising has moved every level by the rounding of another, or of their sum.
  const double printed = digits.ln_omega.empty() ? 0 : std::ranges::max(digits.ln_omega);
  const double slack =
      2 * printed + 16 * std::numeric_limits<double>::epsilon() * (1 + std::abs(total));
  const auto whole = [&](const Level& level) {
    if (level.ln_omega_error != 0) return false;
    const double count = std::exp(std::min(level.ln_omega, -std::log(slack)));
    return std::abs(count - std::round(count)) <= slack * count;
  };
  const double ln_site_states = std::log(table.system.states);
  return table.finished && std::abs(std::remainder(total, ln_site_states)) <= slack &&
         std::ranges::all_of(table.levels, whole);
}

std::vector<levels::Deviation> guess_deviations(const levels::LevelTable& table) {
  const std::vector<double> steps = step_sizes(table.levels);
  std::mt19937_64 signs(steps.size());
  std::vector<levels::Deviation> deviations(walks);
  for (levels::Deviation& deviation : deviations) {
    double walk = 0;
    for (const double step : steps) {
      walk += signs() % 2 == 0 ? step : -step;
      deviation.ln_omega.push_back(walk / std::sqrt(walks));
    }
  }
  return deviations;
}

}  // namespace qdos::thermo::zeros
