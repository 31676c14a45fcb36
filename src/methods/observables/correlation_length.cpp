// The second-moment length about an order at k, from the structure factor there and at the nearest
// wave vector that the box allows: ξ = sqrt(S(k) / S(k + δ) - 1) / (2 sin(δ / 2)).
#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <stdexcept>

#include "methods/observables/observable.hpp"
#include "model/crystal.hpp"

namespace qdos::methods {

Observable correlation_length(const model::Spec& spec, const std::vector<Observable>& orders) {
  const Wave uniform =
      plane_wave(spec, "correlation_length", std::vector<double>(spec.dimension()));
  Observable xi{"xi", levels::Form::length, {orders.empty() ? uniform : orders[0].waves[0]}};

  // S(k + δ) is the mean over the axes along which the box is longest.
  const model::Position spacings = model::plane_spacings(spec);
  const auto length = [&](int axis) {
    return (spec.sides[axis] > 1) * spec.sides[axis] * spacings[axis];
  };
  const double longest = std::max(
      {length(0), spec.dimension() > 1 ? length(1) : 0, spec.dimension() > 2 ? length(2) : 0});
  if (longest == 0) throw std::invalid_argument("observables: correlation_length needs two cells");
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    if (length(axis) < (1 - 1e-6) * longest) continue;
    std::vector<double> step(spec.dimension());
    step[axis] = 1.0 / spec.sides[axis];
    Wave wave = plane_wave(spec, xi.name, step);
    std::ranges::transform(wave, xi.waves[0], wave.begin(), std::multiplies());
    xi.waves.push_back(wave);
    xi.signed_unit = std::pow(spacings[axis] / 2 / std::sin(std::numbers::pi * step[axis]), 2);
  }
  xi.read = [](std::span<const double> squares) {
    const double beside = std::accumulate(squares.begin() + 1, squares.end(), 0.0) /
                          static_cast<double>(squares.size() - 1);
    levels::Reading reading = levels::Reading::of_square(beside);
    reading.moments[levels::moment_index(1)] = squares[0] - beside;
    return reading;
  };
  return xi;
}

}  // namespace qdos::methods
