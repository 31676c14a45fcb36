#include "methods/metropolis/schedule.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "methods/metropolis/batch.hpp"
#include "methods/metropolis/path_ensemble.hpp"
#include "qdos/methods/settings.hpp"

namespace qdos::methods::metropolis {
namespace {

std::int64_t first_trial_steps(const Problem& problem) {
  return std::max(1024U, std::bit_ceil(32U * problem.spins));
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

/// The error of U at a node, at fixed T or at fixed T', whichever is less: one is infinite where T
/// turns back, and the other is needlessly large where U passes between two peaks.
double energy_error(const Problem& problem, const Integral& integral, std::size_t i) {
  const Node& node = integral.path[i];
  const double response = node.susceptibility * node.beta_renyi * node.beta_renyi;
  const double steepness =
      response / node.beta_renyi / problem.entropy.stiffness(response).to_double();
  const double at_fixed_t = statistical_error(integral, [&](const Path& path) {
    return path[i].energy +
           steepness * (std::log(path[i].beta_renyi) + problem.entropy.lambda * path[i].renyi);
  });
  return std::fmin(at_fixed_t, integral.energy_error[i]);
}

/// More steps go where they lower the error most.
void order_more_steps(const Problem& problem, const Integral& integral, double target,
                      Schedule& result) {
  const std::size_t count = integral.rungs.size();
  std::vector<double> own_errors;
  std::vector<double> gains(count);  // Variance of the integral for each step.
  double renyi_error = 0;
  double variance = 0;
  double all_steps = 0;
  std::int64_t most_steps = 0;
  for (std::size_t i = 0; i < count; ++i) {
    own_errors.push_back(10 * energy_error(problem, integral, i + 1) / problem.mean_energy);
    // At fixed U: noise that only moves a node along the curve does no harm.
    const auto renyi = [&](const Path& path) {
      return path[i + 1].renyi - integral.path[i + 1].beta_renyi * path[i + 1].energy;
    };
    renyi_error = std::max(renyi_error, statistical_error(integral, renyi));
    const auto steps = static_cast<double>(integral.rungs[i]->steps);
    const double own = std::pow(integral.integral_noise[i + 1], 2);
    variance += own;
    all_steps += steps;
    most_steps = std::max(most_steps, integral.rungs[i]->steps);
    // A rung that has missed a rare event looks sure, so its neighbours speak for it too.
    for (std::size_t j = std::max<std::size_t>(i, 1) - 1; j < std::min(count, i + 2); ++j) {
      gains[j] =
          std::max(gains[j], own / std::max(steps, static_cast<double>(integral.rungs[j]->steps)));
    }
  }
  result.error = std::max(renyi_error, std::ranges::max(own_errors));
  if (!result.orders.empty() || *result.error <= target) return;

  for (std::size_t i = 0; i < count; ++i) {
    const Rung& rung = *integral.rungs[i];
    const bool counts = gains[i] >= 0.5 * variance / all_steps || rung.steps < most_steps / 64;
    const double excess = std::max(own_errors[i], counts ? renyi_error : 0) / target;
    if (excess <= 1) continue;
    const std::int64_t unit = 2 * sampling_stride(problem.spins);
    const double steps =
        static_cast<double>(rung.steps) * std::clamp(excess * excess - 1, 0.5, 2.0);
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
    result.orders.push_back({rung, 4 * rung.trial_steps});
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
