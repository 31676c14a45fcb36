#include "methods/how/walkers/smooth_range.hpp"

#include <cmath>

#include "methods/how/walkers/long_range_pace.hpp"
#include "model/terms.hpp"

namespace qdos::methods::how {

namespace {

/// Bands of variance v, in squares of their spacing, add up to a ripple of 2 e^(-2π² v). This makes
/// it under 0.001.
constexpr double least_variance = 0.4;
/// A bond of more than this share of a flip may make bands of its own, and is not counted on to
/// blur any.
constexpr double strongest_blurring_bond = 1.0 / 16;

}  // namespace

// The states with one number of down spins, or of walls, form a band. At x times the mean energy,
// the energies of random states of one band have a variance of x² Σ (J - mean J)² over all pairs.
// The states that count at a finite temperature are clumped, which only adds to it.
std::optional<model::Energy> smooth_from(const model::Model& model) {
  const model::Spec& spec = model.spec();
  if (!model::is_ferromagnet(spec) || !model.symmetries().inversion || !model.ground_known() ||
      spec.periodic_axes() < spec.dimension()) {
    return std::nullopt;
  }
  const double mean_bond = 0.5 / (model.spins() - 1);
  double squares = 0;
  for (int site = 1; site < model.spins(); ++site) {
    const double bond =
        static_cast<double>(model.row()[site]) / static_cast<double>(model.flip_energy());
    if (bond <= strongest_blurring_bond) squares += std::pow(bond - mean_bond, 2);
  }
  const double blur = model.spins() / 2.0 * squares / least_variance;
  // Bands lie up to a flip apart, and in a mean field √(1 - x) flips.
  const double x = forms_domains(spec) ? 1 / std::sqrt(blur) : 2 / (1 + std::sqrt(1 + 4 * blur));
  if (x >= 1) return std::nullopt;
  return std::llround(x * static_cast<double>(model.mean_energy()));
}

}  // namespace qdos::methods::how
