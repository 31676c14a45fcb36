#include "methods/how/schedule/comparison.hpp"

#include <algorithm>
#include <bit>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

#include "methods/how/walkers/walk.hpp"

namespace qdos::methods::how {

namespace {

/// What is compared besides ln Ω. Higher moments would only repeat |M|, with more noise.
constexpr std::array compared{observable::abs_m, observable::abs_m + observable::mirror,
                              observable::m_signed};
/// With ln Ω. A model that is mirrored has no field, and so no signed M.
constexpr int quantities_that_vary = 3;
/// Values that the counts fix exactly still differ by the rounding and the tolerance of the fit.
constexpr double least_error = 1e-5;

/// Quantity 0 is the rise of ln Ω between two gauges; the others sum an observable after the first.
Sampled over_stretch(const Reading& reading, const std::vector<int>& usable, Span stretch,
                     int quantity) {
  const auto at = [&](int k) -> const CellSum& { return reading.gauges[usable[k]].sum; };
  if (quantity == 0) return at(stretch.last).ln_omega - at(stretch.first).ln_omega;
  Sampled sum;
  for (int k = stretch.first == 0 ? 0 : stretch.first + 1; k <= stretch.last; ++k) {
    sum = sum - at(k).means[compared.at(quantity - 1)];
  }
  return sum;
}

/// Shares the risk equally among the lengths of stretch, and then among the tests of each length.
Comparison compare(const Reading& reading, const std::vector<int>& usable, double risk,
                   const auto& t_of) {
  Comparison result{{{}, 0, 1}, {}, std::vector<double>(reading.gauges.size())};
  const int last = static_cast<int>(usable.size()) - 1;
  if (last < 1) return result;
  const int lengths = 1 + static_cast<int>(std::bit_width(static_cast<unsigned>(last - 1)));
  const boost::math::students_t distribution(replicas - 2);
  for (int length = 1; length < 1 << lengths; length *= 2) {
    const int tests = quantities_that_vary * ((last + length - 1) / length);
    const double limit = quantile(complement(distribution, risk / 2 / lengths / tests));
    for (int first = 0; first < last; first += length) {
      const Span stretch{first, std::min(first + length, last)};
      double t = 0;
      for (int quantity = 0; quantity <= std::ssize(compared); ++quantity) {
        t = std::max(t, std::abs(t_of(stretch, quantity)));
      }
      const Span cells{reading.gauges[usable[stretch.first]].cells.first,
                       reading.gauges[usable[stretch.last]].cells.last};
      if (length == 1) result.by_gauge[usable[stretch.last]] = t;
      if (t > limit) result.faults.push_back(cells);
      if (t / limit >= result.worst.t / result.worst.limit) result.worst = {cells, t, limit};
    }
  }
  return result;
}

/// Student's t for the means of two equal groups.
double t_between_sides(const Sampled& sampled) {
  constexpr double half = replicas / 2.0;
  std::array<double, 2> means{};
  for (int r = 0; r < replicas; ++r) means[starts_disordered(r)] += sampled.deviations[r] / half;
  double squares = 0;
  for (int r = 0; r < replicas; ++r) {
    squares += std::pow(sampled.deviations[r] - means[starts_disordered(r)], 2);
  }
  const double error = std::sqrt(squares / (replicas - 2) * 2 / half);
  return (means[1] - means[0]) / std::hypot(error, least_error / half);
}

std::vector<int> measured_in_both(const Reading& a, const Reading& b) {
  std::vector<int> usable;
  for (int k = 0; k < std::ssize(a.gauges); ++k) {
    const bool same = a.gauges[k].cells == b.gauges.at(k).cells;
    if (same && a.gauges[k].sum.measured && b.gauges[k].sum.measured) usable.push_back(k);
  }
  return usable;
}

}  // namespace

Comparison compare_sides(const Reading& reading, double risk) {
  const std::vector<int> usable = measured_in_both(reading, reading);
  return compare(reading, usable, risk, [&](Span stretch, int quantity) {
    return t_between_sides(over_stretch(reading, usable, stretch, quantity));
  });
}

Comparison compare_times(const Reading& early, const Reading& now, double risk) {
  // Where a window has had next to no steps since, a change far inside its error means nothing.
  constexpr double least_share_of_error = 0.25;
  std::vector<int> usable = measured_in_both(early, now);
  std::erase_if(usable, [&early](int k) { return early.gauges[k].partial; });
  return compare(now, usable, risk, [&](Span stretch, int quantity) {
    const Sampled present = over_stretch(now, usable, stretch, quantity);
    const Sampled change = present - over_stretch(early, usable, stretch, quantity);
    return change.value /
           std::hypot(change.error(), least_share_of_error * present.error(), least_error);
  });
}

}  // namespace qdos::methods::how
