// Ewald's representation, with s = alpha / 2:
//
//   Σ_n |r + nL|^-2s = 1/Γ(s) ∫ t^s Π_axes θ(t) d ln t,   θ(t) = Σ_n exp(-t (x + nL)²).
//
// Each θ is summed over images where t is large, and over wave vectors where it is small. On a
// chain the integral is a pair of Hurwitz zeta functions. Splitting axis by axis serves any ratio
// of the sides and any mix of open axes, and all terms of the integral are positive.
#include "model/image_sums.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace qdos::model {

namespace {

constexpr long double pi = std::numbers::pi_v<long double>;

// A term that is e^-46 = 1e-20 of its sum is lost in a long double.
constexpr long double negligible = 46;

// Beyond this, all but the nearest neighbours are under 2^-64 of those, and so is any image.
constexpr double steepest_summed_alpha = 128;

/// The trapezoid rule in ln t errs by |Γ(s + 2πi / step)| / Γ(s), which this keeps under 1e-17.
long double step_for(long double s) { return 1 / std::sqrt(50 + 4 * s); }

/// An image with t r² past this lies where t^s exp(-t r²) is negligible against its peak.
long double largest_exponent(long double s) { return negligible + 3 * s; }

long double theta_by_images(long double t, int x, int side, long double cut) {
  long double sum = 0;
  for (const int nearest : {x, side - x}) {
    for (long double r = nearest; t * r * r < cut; r += side) sum += std::exp(-t * r * r);
  }
  return sum;
}

long double theta_by_waves(long double t, int x, int side) {
  const long double decay = pi * pi / (t * side * side);
  long double sum = 1;
  for (int k = 1; decay * k * k < negligible; ++k) {
    sum += 2 * std::exp(-decay * k * k) * std::cos(2 * pi * k * x / side);
  }
  return std::sqrt(pi / t) / side * sum;
}

/// θ at each separation along an axis.
std::vector<long double> thetas(const Lattice& lattice, int axis, long double t, long double cut) {
  const int side = lattice.side(axis);
  std::vector<long double> values(lattice.wraps(axis) ? side / 2 + 1 : side);
  for (int x = 0; x < std::ssize(values); ++x) {
    if (!lattice.wraps(axis)) {
      values[x] = t * x * x < cut ? std::exp(-t * x * x) : 0;
    } else if (t * side * side > pi) {  // Where the two series fall equally fast.
      values[x] = theta_by_images(t, x, side, cut);
    } else {
      values[x] = theta_by_waves(t, x, side);
    }
  }
  return values;
}

/// The displacement that stands for all that reflections and swaps of like axes make of this one.
int representative(const Lattice& lattice, int site) {
  Lattice::Point steps = lattice.separation(site);
  for (int a = 0; a < max_dimension; ++a) {
    for (int b = a + 1; b < max_dimension; ++b) {
      const bool alike = lattice.side(a) == lattice.side(b) && lattice.wraps(a) == lattice.wraps(b);
      if (alike && steps[a] < steps[b]) std::swap(steps[a], steps[b]);
    }
  }
  return lattice.site_at(steps);
}

/// Sets sums[site] for each of the points.
void integrate(const Lattice& lattice, long double s, const std::vector<Lattice::Point>& points,
               std::vector<long double>& sums) {
  long double extent_squared = 0;
  long double excess = s;  // The integrand falls as t^excess toward t = 0.
  for (int axis = 0; axis < max_dimension; ++axis) {
    extent_squared += std::pow(static_cast<long double>(lattice.side(axis)), 2);
    if (lattice.wraps(axis)) excess -= 0.5L;
  }
  const long double step = step_for(s);
  const long double cut = largest_exponent(s);
  const long double first = -negligible - std::log(extent_squared);
  for (int node = 0; first + node * step < std::log(cut); ++node) {
    const long double t = std::exp(first + node * step);
    long double weight = step * std::pow(t, s) / std::tgamma(s);
    // The nodes below the first form a geometric series, which holds the divergence at alpha = d.
    if (node == 0) weight /= -std::expm1(-step * excess);
    const auto x = thetas(lattice, 0, t, cut);
    const auto y = thetas(lattice, 1, t, cut);
    const auto z = thetas(lattice, 2, t, cut);
    for (const Lattice::Point& point : points) {
      sums[lattice.site_at(point)] += weight * x[point[0]] * y[point[1]] * z[point[2]];
    }
  }
}

}  // namespace

std::vector<long double> image_sums(const Lattice& lattice, double alpha) {
  std::vector<Lattice::Point> points;
  for (int site = 1; site < lattice.sites(); ++site) {
    if (representative(lattice, site) == site) points.push_back(lattice.point_of(site));
  }
  std::vector<long double> sums(lattice.sites());
  if (alpha <= steepest_summed_alpha) integrate(lattice, 0.5L * alpha, points, sums);
  for (int site = 1; site < lattice.sites(); ++site) {
    sums[site] = alpha <= steepest_summed_alpha ? sums[representative(lattice, site)]
                                                : lattice.nearest_image_power(site, alpha);
  }
  return sums;
}

}  // namespace qdos::model
