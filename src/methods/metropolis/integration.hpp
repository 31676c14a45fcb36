// From averages at fixed T' to the entropy, by dR = dU / (T' - sU) with R = ln(Σ p^q) / (1 - q).
#pragma once

#include <cmath>
#include <vector>

#include "methods/metropolis/ladder.hpp"
#include "methods/metropolis/problem.hpp"

namespace qdos::methods::metropolis {

/// The averages at one T'.
struct Node {
  double beta_prime = 0;  ///< 1/T'
  double energy = 0;
  double variance = 0;
  levels::Reading magnetization{};
  double beta_renyi = 0;      ///< 1 / (T' - sU), the integrand.
  double susceptibility = 0;  ///< (T' - sU)² dU/dT', which stays finite at T' = ∞.
  double renyi = 0;
};

/// The exact cold end, the rungs that have mixed, and the exact hot end.
using Path = std::vector<Node>;

struct Integral {
  std::vector<const Rung*> rungs;  ///< Of the path's inner nodes.
  bool with_moments = true;
  Path path;
  /// Each has some nodes moved by one replica's departure from the mean, scaled to its share of the
  /// error. Summed squared changes give the statistical variance of anything.
  std::vector<Path> variants;
  /// With half the curvature correction left out: an allowance for the finite steps.
  Path coarse;
  /// Where excitations are rare, with U raised to a sure lower bound, and below `first_backed` by
  /// at least a tenth: an allowance for what the chains have not seen.
  Path raised;
  /// The coldest node from which all have seen enough events for their scatter to be an error. A
  /// colder one that seems to have has merely not met the rare states that trouble its neighbours.
  std::size_t first_backed = 0;

  // For each node.
  std::vector<double> energy_error;
  std::vector<double> integral_noise;  ///< The error that it gives to the whole integral.

  /// For each step: the curvature correction that was added to its part of the integral.
  std::vector<double> corrections;
  /// For each step: its part of the variance of the whole integral.
  std::vector<double> shares;

  /// The whole integral less the known R(∞) - R(0), and its error. The misfit has been shared out
  /// over the steps by their variances, so each R rests on the nearer or surer end.
  double misfit = 0;
  double misfit_error = 0;

  /// If not, the chains have missed states that matter, and no error can be trusted.
  [[nodiscard]] bool closes() const { return std::abs(misfit) <= 4 * misfit_error; }
};

Integral integrate(const Problem& problem, const Ladder& ladder);

/// The statistical error of a function of the path.
template <class Function>
double statistical_error(const Integral& integral, const Function& function) {
  const double centre = function(integral.path);
  double variance = 0;
  for (const Path& variant : integral.variants) variance += std::pow(function(variant) - centre, 2);
  return std::sqrt(variance);
}

}  // namespace qdos::methods::metropolis
