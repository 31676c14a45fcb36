#include "methods/metropolis/integration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace qdos::methods::metropolis {
namespace {

Node node_of(const Problem& problem, double t_prime, const Sums& sums) {
  const double energy = sums.energy / sums.count;
  const double t_renyi = std::max(t_prime - problem.entropy.law.s * energy, 1e-14 * t_prime);
  const auto& [zeroth, first, second] = sums.over_base;
  const double spread = (second - 2 * energy * first + energy * energy * zeroth) / sums.count;
  return {1 / t_prime,
          energy,
          std::max(0.0, sums.energy_squared / sums.count - energy * energy),
          levels::Reading{}.plus(sums.magnetization, 1 / sums.count),
          1 / t_renyi,
          problem.entropy.law.r * t_renyi * std::max(0.0, spread)};
}

Path path_of(const Problem& problem, const std::vector<const Rung*>& rungs) {
  const double cold = 1 / problem.coldest;
  Path path{{cold, 0, 0, problem.ground_magnetization, cold, 0}};
  for (const Rung* rung : rungs) path.push_back(node_of(problem, rung->t_prime, rung->pooled()));
  path.push_back({0, problem.mean_energy, problem.variance, problem.magnetization, 0,
                  problem.entropy.law.r * problem.variance});
  return path;
}

/// Integral::variants. Rungs are independent, so products of their departures are mere noise in a
/// variance. Most of those drop out when a variant moves only one rung in every few.
std::vector<Path> variants_of(const Problem& problem, const Integral& integral) {
  constexpr std::size_t groups = 4;
  const double share = 1 / std::sqrt(replicas * (replicas - 1.0));
  std::vector<Path> variants(groups * replicas, integral.path);
  for (std::size_t i = 0; i < integral.rungs.size(); ++i) {
    const Rung& rung = *integral.rungs[i];
    const Sums pooled = rung.pooled();
    for (int replica = 0; replica < replicas; ++replica) {
      Sums sums = pooled;
      sums.add(pooled, -share);
      sums.add(rung.sums[replica], replicas * share);
      variants[groups * replica + i % groups][i + 1] = node_of(problem, rung.t_prime, sums);
    }
  }
  return variants;
}

/// Integral::raised. Needs the path and the statistical errors of its energies.
Path raised_path(const Problem& problem, const Integral& integral) {
  const auto [s, r] = problem.entropy.law;
  Path raised = integral.path;
  double from_above = 0;
  for (std::size_t i = raised.size() - 2; i > 0; --i) {
    Node& node = raised[i];
    const double t_prime = 1 / node.beta_prime;
    const double error = integral.energy_error[i];
    const double odds = problem.states_at_gap * problem.weight(problem.gap, t_prime);
    const double least = std::max(from_above, problem.gap * odds / (1 + odds));
    // Without a cut-off, no weight falls faster than a power of T', so each warmer node bounds U.
    if (s < 0) {
      from_above = std::max(from_above, node.energy - 3 * error) *
                   std::pow(raised[i - 1].beta_prime * t_prime, r / s);
    }
    if (node.energy > problem.gap / 2 || node.energy + error >= least) continue;
    node.energy = least - error;
    node.beta_renyi = 1 / (t_prime - s * node.energy);
  }
  return raised;
}

/// Chains that have hardly left the ground state agree with each other, whatever they have missed.
/// A departure from it that is known to a tenth rests on a hundred independent events or more.
bool enough_events(const Integral& integral, std::size_t node) {
  const auto resolved = [&](const auto& of_node) {
    const auto departure = [&](const Path& path) { return of_node(path[node]) - of_node(path[0]); };
    const double rounding = 1e-12 * of_node(integral.path[0]);
    return std::abs(departure(integral.path)) >
           10 * statistical_error(integral, departure) + rounding;
  };
  return resolved([](const Node& each) { return each.energy; }) &&
         resolved([](const Node& each) { return each.magnetization.abs_m; });
}

/// The integral from one node to another. Each rule is exact in the limit that is hardest there.
double step_integral(const Problem& problem, const Node& low, const Node& high) {
  const double s = problem.entropy.law.s;
  const double rise = high.energy - low.energy;
  if (s < 0) {
    // T' constant, as where U passes from one peak to the other.
    const double beta = (low.beta_prime + high.beta_prime) / 2;
    return thermo::deformed_log1p(-s, beta * rise / (1 - s * beta * low.energy));
  }
  const double ratio = high.beta_renyi / low.beta_renyi;
  if (2 * s * problem.mean_energy * high.beta_prime > 1 && std::abs(ratio - 1) > 1e-6) {
    // T' linear in U, as near a cut-off, where the integrand has spikes.
    return rise * high.beta_renyi * std::log(ratio) / (ratio - 1);
  }
  return rise * (low.beta_renyi + high.beta_renyi) / 2;
}

/// Richardson's estimate: a step of width h errs by c h³, and c follows from leaving out a node.
std::vector<double> curvature_corrections(const Problem& problem, const Path& path) {
  std::vector<double> corrections(path.size() - 1);
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    const Node& low = path[i - 1];
    const Node& high = path[i + 1];
    const double defect = step_integral(problem, low, path[i]) +
                          step_integral(problem, path[i], high) - step_integral(problem, low, high);
    const double ratio = std::clamp(
        (low.beta_prime - path[i].beta_prime) / (path[i].beta_prime - high.beta_prime), 0.3, 3.3);
    // Inner steps have an estimate from either end.
    corrections[i - 1] += defect * ratio * ratio / (3 * (1 + ratio)) / (i == 1 ? 1 : 2);
    corrections[i] += defect / (3 * ratio * (1 + ratio)) / (i + 2 == path.size() ? 1 : 2);
  }
  // T' lies between its values at a step's ends, which limits what any correction can be.
  for (std::size_t i = 0; i < corrections.size(); ++i) {
    const double spread =
        (path[i].beta_prime - path[i + 1].beta_prime) * path[i].beta_renyi / path[i].beta_prime;
    const double limit = std::abs(path[i + 1].energy - path[i].energy) * spread / 2 *
                         std::max(1.0, path[i].beta_renyi / path[i].beta_prime);
    corrections[i] = std::clamp(corrections[i], -limit, limit);
  }
  return corrections;
}

/// Sets every R, and returns the misfit that was shared out.
double accumulate(const Problem& problem, const std::vector<double>& shares, double correction,
                  Path& path) {
  std::vector<double> steps = curvature_corrections(problem, path);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    steps[i] = correction * steps[i] + step_integral(problem, path[i], path[i + 1]);
  }
  const double misfit =
      std::accumulate(steps.begin(), steps.end(), problem.ln_ground_states) - problem.ln_states;
  path.front().renyi = problem.ln_ground_states;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    path[i + 1].renyi = path[i].renyi + steps[i] - shares[i] * misfit;
  }
  path.back().renyi = problem.ln_states;
  return misfit;
}

std::vector<double> variance_shares(const Integral& integral) {
  std::vector<double> shares;
  for (std::size_t i = 0; i < integral.corrections.size(); ++i) {
    const double noise = std::hypot(integral.integral_noise[i], integral.integral_noise[i + 1]);
    shares.push_back(noise * noise / 2 + std::pow(integral.corrections[i], 2) + 1e-30);
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

Integral integrate(const Problem& problem, const Ladder& ladder) {
  Integral integral;
  integral.with_moments = ladder.with_moments;
  for (const Rung& rung : ladder.rungs) {
    if (rung.mixed()) integral.rungs.push_back(&rung);
  }
  integral.path = integral.coarse = path_of(problem, integral.rungs);
  integral.variants = variants_of(problem, integral);
  const Path& path = integral.path;
  integral.energy_error.resize(path.size());
  integral.integral_noise.resize(path.size());
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    integral.energy_error[i] =
        statistical_error(integral, [&](const Path& p) { return p[i].energy; });
  }
  integral.raised = raised_path(problem, integral);
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    const auto around = [&](const Path& p) {
      return step_integral(problem, path[i - 1], p[i]) + step_integral(problem, p[i], path[i + 1]);
    };
    integral.integral_noise[i] =
        std::hypot(statistical_error(integral, around), around(integral.raised) - around(path));
    integral.energy_error[i] =
        std::hypot(integral.energy_error[i], integral.raised[i].energy - path[i].energy);
  }
  integral.corrections = curvature_corrections(problem, path);
  integral.shares = variance_shares(integral);

  integral.first_backed = path.size() - 1;
  while (enough_events(integral, integral.first_backed - 1)) --integral.first_backed;
  // Colder nodes still add to every R. This comes last, so that it does not steer the run.
  for (std::size_t i = 1; i < integral.first_backed && path[i].energy < problem.gap / 2; ++i) {
    Node& node = integral.raised[i];
    node.energy = std::max(node.energy, 1.1 * path[i].energy);
    node.beta_renyi = 1 / (1 / node.beta_prime - problem.entropy.law.s * node.energy);
  }

  integral.misfit = accumulate(problem, integral.shares, 1, integral.path);
  const auto vary = [&](Path& variant, double correction) {
    const double change =
        accumulate(problem, integral.shares, correction, variant) - integral.misfit;
    integral.misfit_error = std::hypot(integral.misfit_error, change);
  };
  vary(integral.coarse, 0.5);
  vary(integral.raised, 1);
  for (Path& variant : integral.variants) vary(variant, 1);
  return integral;
}

}  // namespace qdos::methods::metropolis
