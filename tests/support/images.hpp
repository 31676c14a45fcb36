// Sums over periodic images by the textbook's Ewald method: one split, with incomplete gamma
// functions on both sides of it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "model/spec.hpp"

namespace qdos::testing {

/// ∫ u^(a-1) exp(-x u) du from 1 on, for x > 0 and any a, by Legendre's continued fraction or,
/// where that is slow, as the complement of a series.
inline long double gamma_tail(long double a, long double x) {
  if (a > x) {
    long double sum = 0;
    long double term = 1 / a;
    for (int n = 1; term > 1e-22L * sum; term *= x / (a + n++)) sum += term;
    return std::tgamma(a) * std::pow(x, -a) - std::exp(-x) * sum;
  }
  long double rest = 0;
  for (int n = 20 + static_cast<int>(150 / x); n > 0; --n) {
    rest = n * (n - a) / (x + 2 * n + 1 - a - rest);
  }
  return std::exp(-x) / (x + 1 - a - rest);
}

/// Calls visit(n) for the whole vectors n with |n[axis]| <= reach[axis].
inline void for_each_vector(const std::array<int, 3>& reach, const auto& visit) {
  for (int x = -reach[0]; x <= reach[0]; ++x) {
    for (int y = -reach[1]; y <= reach[1]; ++y) {
      for (int z = -reach[2]; z <= reach[2]; ++z) visit(std::array{x, y, z});
    }
  }
}

/// Σ |r + nL|^-alpha over the periodic axes of the lattice, r being `steps`.
inline long double sum_over_images(const model::Spec& spec, const std::vector<int>& steps) {
  constexpr long double pi = std::numbers::pi_v<long double>;
  const long double s = 0.5L * spec.alpha;
  const long double cut = 40 + 2 * s;  // Of exponents.
  long double volume = 1;
  long double across = 0;  // The square of the distance along open axes.
  long double distance = 0;
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    const int square = steps[axis] * steps[axis];
    distance += square;
    if (spec.wraps(axis)) volume *= spec.sides[axis];
    if (!spec.wraps(axis)) across += square;
  }
  const long double half_axes = 0.5L * spec.periodic_axes();
  // So low a split keeps the waves from cancelling, and the series in `across` short.
  const long double split = std::min(pi / std::pow(volume, 1 / half_axes), 2 / distance);
  std::array<int, 3> images{};
  std::array<int, 3> waves{};
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    if (!spec.wraps(axis)) continue;
    images.at(axis) = 1 + static_cast<int>(std::sqrt(cut / split) / spec.sides[axis]);
    waves.at(axis) = static_cast<int>(std::sqrt(cut * split) * spec.sides[axis] / pi);
  }
  long double sum = 0;
  for_each_vector(images, [&](const std::array<int, 3>& n) {
    long double squared = 0;
    for (int axis = 0; axis < spec.dimension(); ++axis) {
      squared += std::pow(static_cast<long double>(steps[axis] + n.at(axis) * spec.sides[axis]), 2);
    }
    if (split * squared < cut) sum += gamma_tail(s, split * squared);
  });
  for_each_vector(waves, [&](const std::array<int, 3>& n) {
    long double exponent = 0;
    long double phase = 0;
    for (int axis = 0; axis < spec.dimension(); ++axis) {
      const long double half_k = pi * n.at(axis) / spec.sides[axis];
      exponent += half_k * half_k / split;
      phase += 2 * half_k * steps[axis];
    }
    if (exponent >= cut) return;
    long double factor = std::pow(pi / split, half_axes) / volume * std::cos(phase);
    for (int m = 0; std::abs(factor) > 1e-20L; factor *= -split * across / ++m) {
      const long double power = s - half_axes + m;
      sum += factor * (exponent == 0 ? 1 / power : gamma_tail(-power, exponent));
    }
  });
  return sum * std::pow(split, s) / std::tgamma(s);
}

}  // namespace qdos::testing
