#include "methods/metropolis/integration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "methods/metropolis/rare_states.hpp"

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
          thermo::Magnetization{}.plus(sums.magnetization, 1 / sums.count),
          1 / t_renyi,
          problem.entropy.law.r * t_renyi * std::max(0.0, spread)};
}

/// With a replica, its departure from the mean is added, scaled to its share of the error.
Path path_of(const Problem& problem, const std::vector<const Rung*>& rungs,
             std::optional<int> replica) {
  const double cold = 1 / problem.coldest;
  Path path{{cold, 0, 0, problem.ground_magnetization, cold, 0}};
  for (const Rung* rung : rungs) {
    Sums sums = rung->pooled();
    if (replica) {
      const double share = 1 / std::sqrt(replicas * (replicas - 1.0));
      sums.add(rung->pooled(), -share);
      sums.add(rung->sums[*replica], replicas * share);
    }
    path.push_back(node_of(problem, rung->t_prime, sums));
  }
  path.push_back({0, problem.mean_energy, problem.variance, problem.magnetization, 0,
                  problem.entropy.law.r * problem.variance});
  return path;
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
  integral.path = integral.coarse = path_of(problem, integral.rungs, std::nullopt);
  for (int replica = 0; replica < replicas; ++replica) {
    integral.variants.push_back(path_of(problem, integral.rungs, replica));
  }
  const Path& path = integral.path;
  integral.energy_error.resize(path.size());
  integral.integral_noise.resize(path.size());
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    integral.energy_error[i] =
        statistical_error(integral, [&](const Path& p) { return p[i].energy; });
  }
  integral.raised = raised_path(problem, integral, true);
  // The errors of the nodes steer the run, and so leave out what more steps may never mend.
  const Path reachable = raised_path(problem, integral, false);
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    const auto around = [&](const Path& p) {
      return step_integral(problem, path[i - 1], p[i]) + step_integral(problem, p[i], path[i + 1]);
    };
    integral.integral_noise[i] =
        std::hypot(statistical_error(integral, around), around(reachable) - around(path));
    integral.energy_error[i] =
        std::hypot(integral.energy_error[i], reachable[i].energy - path[i].energy);
  }
  integral.corrections = curvature_corrections(problem, path);
  integral.shares = variance_shares(integral);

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
