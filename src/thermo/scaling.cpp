#include "thermo/scaling.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "thermo/entropies/entropy.hpp"
#include "thermo/math/deformed.hpp"

namespace qdos::thermo {
namespace {

struct ScaledPoint {
  double ln_t = 0;
  double value = 0;
};
using ScaledCurve = std::vector<ScaledPoint>;

/// By rising temperature; empty where the curve lacks the quantity.
ScaledCurve scaled_curve(const Curve& curve, char quantity) {
  const std::optional<Scales> scales = scales_of(curve);
  if (!scales) throw std::invalid_argument("a collapse needs the number of spins of every table");
  const Wide factor = quantity == 'S' ? scales->a_s : quantity == 'F' ? scales->a : scales->a_u;
  ScaledCurve result;
  for (const Point& point : curve.points) {
    const Quantities& values = point.values;
    Wide value = (quantity == 'F' ? values.free_energy : values.energy) / scales->energy;
    if (quantity == 'S') value = values.entropy / scales->a;
    if (quantity == 'M') {
      if (!values.abs_m) return {};
      value = *values.abs_m / scales->spins;
    }
    result.push_back({point.ln_t + (factor / scales->energy).ln(), value.to_double()});
  }
  std::ranges::sort(result, {}, &ScaledPoint::ln_t);
  return result;
}

double interpolate(const ScaledCurve& curve, double ln_t) {
  const auto high =
      std::ranges::lower_bound(curve.begin() + 1, curve.end() - 1, ln_t, {}, &ScaledPoint::ln_t);
  const ScaledPoint& low = *(high - 1);
  return std::lerp(low.value, high->value, (ln_t - low.ln_t) / (high->ln_t - low.ln_t));
}

/// The last ln T before the value has made 0.1% of its whole change.
double onset(const ScaledCurve& curve) {
  const double start = curve.front().value;
  const double limit = 1e-3 * std::abs(curve.back().value - start);
  const auto moved = [&](const ScaledPoint& point) {
    return std::abs(point.value - start) > limit;
  };
  return (std::find_if(curve.begin() + 1, curve.end(), moved) - 1)->ln_t;
}

std::optional<double> merit(const std::vector<ScaledCurve>& curves) {
  constexpr int samples = 2000;
  Span shared{-infinity, infinity};
  double first_onset = infinity;
  for (const ScaledCurve& curve : curves) {
    if (curve.size() < 2) return std::nullopt;
    shared = {std::max(shared.low, curve.front().ln_t), std::min(shared.high, curve.back().ln_t)};
    first_onset = std::min(first_onset, onset(curve));
  }
  // A cold stretch where nothing happens, however long, must not flatter the figure.
  if (first_onset < shared.high) shared.low = std::max(shared.low, first_onset);
  if (shared.width() <= 0) return std::nullopt;
  const auto sizes = static_cast<double>(curves.size());
  Span reached{infinity, -infinity};
  double squares = 0;
  std::vector<double> values(curves.size());
  for (int i = 0; i < samples; ++i) {
    double mean = 0;
    for (std::size_t c = 0; c < curves.size(); ++c) {
      values[c] = interpolate(curves[c], shared.low + shared.width() * (i + 0.5) / samples);
      reached = {std::min(reached.low, values[c]), std::max(reached.high, values[c])};
      mean += values[c] / sizes;
    }
    for (const double value : values) squares += (value - mean) * (value - mean);
  }
  if (reached.width() == 0) return 0;
  const double result = std::sqrt(squares / (samples * (sizes - 1))) / reached.width();
  return std::isfinite(result) ? std::optional(result) : std::nullopt;
}

}  // namespace

double n_tilde(const levels::System& system) {
  if (system.family.kac) return 1;
  const double strength = std::abs(system.family.strength);
  if (!system.alpha || !system.dimension || !system.spins) return strength;
  const double power = 1 - *system.alpha / *system.dimension;
  return strength * (1 + deformed_expm1(power, std::log(*system.spins)).to_double());
}

std::optional<Scales> scales_of(const Curve& curve) {
  if (!curve.system.spins) return std::nullopt;
  const double spins = *curve.system.spins;
  const Equiprobable all =
      find_entropy(curve.entropy).equiprobable(curve.parameter, curve.system.ln_states());
  // An entropy that levels off (q > 1) gives U and S scales of their own.
  const Wide saturation = Wide::exp(std::min(0.0, all.ln_slope));
  return Scales{spins, spins * n_tilde(curve.system), all.entropy, all.entropy * saturation,
                all.entropy / saturation};
}

std::vector<Collapse> measure_collapse(const std::vector<Curve>& curves) {
  std::vector<Collapse> collapses;
  for (auto first = curves.begin(); first != curves.end(); ++first) {
    const auto alike = [&](const Curve& other) {
      return other.entropy == first->entropy && other.parameter == first->parameter;
    };
    if (std::any_of(curves.begin(), first, alike)) continue;
    for (const char quantity : {'U', 'M', 'S', 'F'}) {
      std::vector<ScaledCurve> family;
      for (const Curve& curve : curves) {
        if (alike(curve)) family.push_back(scaled_curve(curve, quantity));
      }
      if (family.size() < 2) throw std::invalid_argument("a collapse needs two or more sizes");
      collapses.push_back({first->entropy, first->parameter, std::string(1, quantity),
                           static_cast<int>(family.size()), merit(family)});
    }
  }
  return collapses;
}

}  // namespace qdos::thermo
