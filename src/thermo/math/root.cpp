#include "thermo/math/root.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

namespace qdos::thermo {
namespace {

double narrow(const std::function<double(double)>& function, const Span& span, const Span& values) {
  const double floor = 1e-16 * span.width();
  const auto close = [&](double a, double b) { return b - a <= floor + 1e-15 * std::abs(a); };
  std::uintmax_t evaluations = 200;
  const auto [low, high] = boost::math::tools::toms748_solve(
      function, span.low, span.high, values.low, values.high, close, evaluations);
  return (low + high) / 2;
}

}  // namespace

double find_root(const std::function<double(double)>& function, const Span& span) {
  return narrow(function, span, {function(span.low), function(span.high)});
}

double find_rising_root(const std::function<double(double)>& function, double start, double step,
                        const Span& limits) {
  double value = function(start);
  if (value > 0) step = -step;
  for (; value != 0; step *= 2) {
    const double next = std::clamp(start + step, limits.low, limits.high);
    if (next == start) break;
    const double next_value = function(next);
    if ((next_value > 0) != (value > 0)) {
      return step > 0 ? narrow(function, {start, next}, {value, next_value})
                      : narrow(function, {next, start}, {next_value, value});
    }
    start = next;
    value = next_value;
  }
  return start;
}

}  // namespace qdos::thermo
