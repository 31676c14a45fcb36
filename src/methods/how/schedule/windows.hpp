// The windows of the next round, and the lifts that flatten them.
#pragma once

#include "methods/how/schedule/sketch.hpp"
#include "methods/how/walkers/pass.hpp"

namespace qdos::methods::how {

/// How far apart neighbouring windows lie, in standard deviations of their energy. Weights
/// need short strides, and walkers that forget each window do not.
constexpr double weighted_stride = 0.55;
constexpr double plain_stride = 2;

Design design_for(const Problem& problem, const Sketch& sketch, const Approach& approach);

/// The one with β = 0 belongs to the cold leg. A mirrored spectrum has none on the hot one.
Span windows_of(const std::vector<Window>& windows, Leg leg);

}  // namespace qdos::methods::how
