// Roots of functions of one variable.
#pragma once

#include <functional>

namespace qdos::thermo {

struct Span {
  double low = 0;
  double high = 0;

  [[nodiscard]] double width() const { return high - low; }
};

/// A zero of `function`, to a double's precision, in a span at whose ends it has opposite signs.
double find_root(const std::function<double(double)>& function, const Span& span);

/// The zero of a rising function, searched for in steps from `start` that double from `step`.
/// Where there is none within `limits`, the nearer limit.
double find_rising_root(const std::function<double(double)>& function, double start, double step,
                        const Span& limits);

}  // namespace qdos::thermo
