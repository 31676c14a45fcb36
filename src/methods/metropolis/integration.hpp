// From averages at fixed T' to the entropy, by dR = dU / (T' - sU) with R = ln(Σ p^q) / (1 - q).
#pragma once

#include <vector>

#include "methods/metropolis/ladder.hpp"
#include "methods/metropolis/problem.hpp"

namespace qdos::methods::metropolis {

/// The averages at one T'.
struct Node {
  double beta_prime = 0;  ///< 1/T'
  double energy = 0;
  double variance = 0;
  thermo::Magnetization magnetization{};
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
  /// One for each replica; summed squared changes give the statistical variance of anything.
  std::vector<Path> variants;
  /// With half the curvature correction left out: an allowance for the finite steps.
  Path coarse;
  /// With U raised wherever it lies below a sure lower bound, because excitations were too rare to
  /// be sampled: an allowance for what the chains have not seen.
  Path raised;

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
