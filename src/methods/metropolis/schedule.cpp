#include "methods/metropolis/schedule.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "methods/metropolis/batch.hpp"
#include "methods/metropolis/path_ensemble.hpp"
#include "methods/settings.hpp"

namespace qdos::methods::metropolis {
namespace {

std::int64_t first_trial_steps(const Problem& problem) {
  return std::max(4096U, std::bit_ceil(128U * problem.spins));
}

std::vector<Order> first_rungs(const Problem& problem) {
  constexpr int count = 12;
  const double hottest =
      2 * (std::abs(problem.entropy.law.s) * problem.mean_energy + problem.flip_energy);
  std::vector<Order> orders;
  for (int i = 1; i <= count; ++i) {
    const double ln_t_prime =
        std::lerp(std::log(problem.coldest), std::log(hottest), 1.0 * i / count);
    orders.push_back({{.t_prime = std::exp(ln_t_prime)}, first_trial_steps(problem)});
  }
  return orders;
}

/// Chains that have hardly left their starting points are given up sooner than slow ones. A tighter
/// target asks for more work in any case, and so buys more patience.
bool hopeless(const Problem& problem, const Rung& rung, double target) {
  const double patience = std::max(1 << 20, 1024 * problem.spins) *
                          std::max(1.0, std::pow(Settings{}.target_error / target, 2));
  return static_cast<double>(rung.trial_steps) >= (rung.disagreement > 0.8 ? 1 : 256) * patience;
}

/// Whether the histograms at the ends of a step lie apart, or the step shows in a plot.
bool gapes(const Problem& problem, const Integral& integral, std::size_t step) {
  const Node& low = integral.path[step];
  const Node& high = integral.path[step + 1];
  const double rise = high.energy - low.energy;
  const double noise = std::hypot(integral.energy_error[step], integral.energy_error[step + 1]);
  const double width = 0.75 * (std::sqrt(low.variance) + std::sqrt(high.variance));
  return rise > 3 * noise + 1e-9 * problem.mean_energy &&
         rise > std::min(width, problem.mean_energy / 32);
}

/// Whether a step is too long for the integral, or for straight lines between its ends.
bool curves(const Problem& problem, const Integral& integral, const PathEnsemble& ensemble,
            std::size_t step, double target) {
  const double noise = std::hypot(integral.integral_noise[step], integral.integral_noise[step + 1]);
  if (std::abs(integral.corrections[step]) > std::max(target / 50, noise / 2)) return true;
  const double limit = target / 10 * problem.mean_energy;
  if (integral.path[step + 1].energy - integral.path[step].energy < 2 * limit) return false;
  return std::ranges::any_of(std::array{step, step + 1}, [&](std::size_t node) {
    return std::abs(ensemble.bend(node)) > limit + 4 * integral.energy_error[node];
  });
}

/// A new rung within a step, unless doubles could hardly tell it from the ends.
std::optional<Order> bisect(const Problem& problem, const Integral& integral, std::size_t step) {
  const double low = 1 / integral.path[step].beta_prime;
  const double high_beta = integral.path[step + 1].beta_prime;
  const double t_prime = high_beta == 0 ? 2 * low : std::sqrt(low / high_beta);
  if (t_prime < low * (1 + 1e-9)) return std::nullopt;
  const std::vector<const Rung*>& rungs = integral.rungs;
  const std::int64_t nearby = std::min(rungs[std::max<std::size_t>(step, 1) - 1]->steps,
                                       rungs[std::min(step, rungs.size() - 1)]->steps);
  return Order{{.t_prime = t_prime}, std::max(first_trial_steps(problem), nearby)};
}

/// The two figures that are held to the target at one node.
struct NodeErrors {
  double own = 0;       ///< From the node's own samples.
  double integral = 0;  ///< From those of all the others.
};

NodeErrors node_errors(const Problem& problem, const Integral& integral, std::size_t i) {
  const Node& node = integral.path[i];
  const double response = node.susceptibility * node.beta_renyi * node.beta_renyi;
  // Noise that only moves a node along the curve does no harm. So R is taken at fixed U, and U at
  // fixed T wherever that is less than at fixed T'.
  const double stiffness = std::max(1.0, problem.entropy.stiffness(response).to_double());
  const double renyi_error = statistical_error(
      integral, [&](const Path& path) { return path[i].renyi - node.beta_renyi * path[i].energy; });
  const double scale = 10 / problem.mean_energy;
  // Without a cut-off, R is hard to find just where U is too small for it to matter.
  const double effect =
      scale * std::abs(problem.entropy.lambda) * response / node.beta_renyi / stiffness;
  return {scale * integral.energy_error[i] / stiffness,
          renyi_error * (problem.entropy.law.s < 0 ? effect : 1)};
}

/// For each rung, whether its steps do more than most for the error of R at one node.
std::vector<bool> worth_sampling(const Integral& integral, std::size_t node) {
  const std::vector<const Rung*>& rungs = integral.rungs;
  const double colder_share =
      std::accumulate(integral.shares.begin(), integral.shares.begin() + node, 0.0);
  std::vector<double> gains(rungs.size());
  double variance = 0;
  double all_steps = 0;
  for (std::size_t i = 0; i < rungs.size(); ++i) {
    const double weight = i + 1 < node ? 1 - colder_share : colder_share;
    const double own = std::pow(weight * integral.integral_noise[i + 1], 2);
    variance += own;
    all_steps += static_cast<double>(rungs[i]->steps);
    // A rung that has missed a rare event looks sure, so its neighbours speak for it too.
    for (std::size_t j = std::max<std::size_t>(i, 1) - 1; j < std::min(rungs.size(), i + 2); ++j) {
      const auto steps = static_cast<double>(std::max(rungs[i]->steps, rungs[j]->steps));
      gains[j] = std::max(gains[j], own / steps);
    }
  }
  std::vector<bool> worth;
  for (std::size_t i = 0; i < rungs.size(); ++i) {
    const double mean_steps = all_steps / static_cast<double>(rungs.size());
    worth.push_back(gains[i] >= 0.3 * variance / all_steps ||
                    static_cast<double>(rungs[i]->steps) < mean_steps / 16);
  }
  return worth;
}

void order_more_steps(const Problem& problem, const Integral& integral, double target,
                      Schedule& result) {
  std::vector<NodeErrors> errors;
  for (std::size_t i = 0; i < integral.rungs.size(); ++i) {
    errors.push_back(node_errors(problem, integral, i + 1));
  }
  const auto worst = std::ranges::max_element(errors, {}, &NodeErrors::integral);
  result.error = std::max(worst->integral, std::ranges::max(errors, {}, &NodeErrors::own).own);
  if (!result.orders.empty() || *result.error <= target) return;

  const std::vector<bool> worth = worth_sampling(integral, worst - errors.begin() + 1);
  const std::int64_t unit = 2 * sampling_stride(problem.spins);
  for (std::size_t i = 0; i < errors.size(); ++i) {
    // The margin keeps rungs from stopping just when their errors happen to look small.
    const double excess = std::max(errors[i].own, worth[i] ? worst->integral : 0) / target;
    if (excess <= 0.7) continue;
    const Rung& rung = *integral.rungs[i];
    const double steps =
        static_cast<double>(rung.steps) * std::clamp(excess * excess - 0.5, 0.5, 2.0);
    result.orders.push_back({rung, static_cast<std::int64_t>(steps) / unit * unit});
  }
}

}  // namespace

Schedule schedule(const Problem& problem, const Ladder& ladder, double target) {
  if (ladder.rungs.empty()) return {"placing T' points", first_rungs(problem)};
  Schedule result{"waiting for chains to mix"};
  for (const Rung& rung : ladder.rungs) {
    if (rung.mixed()) continue;
    if (hopeless(problem, rung, target)) return {.stage = "stuck", .stuck = rung};
    result.orders.push_back({rung, (rung.disagreement < 0.12 ? 2 : 4) * rung.trial_steps});
  }
  const Integral integral = integrate(problem, ladder);
  if (integral.rungs.empty()) return result;

  const PathEnsemble ensemble(problem, integral.path);
  const bool waiting = !result.orders.empty();
  result.resolved = true;
  for (const bool gaps : {true, false}) {
    for (std::size_t step = 0; step + 1 < integral.path.size(); ++step) {
      if (gapes(problem, integral, step) != gaps) continue;
      if (!gaps && !curves(problem, integral, ensemble, step, target)) continue;
      const std::optional<Order> order = bisect(problem, integral, step);
      if (!order || ladder.rungs.size() + result.orders.size() >= max_rungs) continue;
      result.resolved &= !gaps;
      if (!waiting) result.orders.push_back(*order);
    }
  }
  if (!waiting) result.stage = result.orders.empty() ? "sampling" : "placing T' points";
  if (result.resolved) order_more_steps(problem, integral, target, result);
  return result;
}

}  // namespace qdos::methods::metropolis
