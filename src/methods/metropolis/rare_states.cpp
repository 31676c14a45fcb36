#include "methods/metropolis/rare_states.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace qdos::methods::metropolis {
namespace {

using thermo::Magnetization;

/// The known excitations, each with its probability as its count, were there no others.
std::vector<Excitation> known_shares(const Problem& problem, double t_prime, bool with_walls) {
  std::vector<Excitation> shares = problem.excitations.known;
  const std::vector<Excitation>& walls = problem.excitations.walls;
  if (with_walls) shares.insert(shares.end(), walls.begin(), walls.end());
  double total = 1;
  for (Excitation& each : shares) total += each.count *= problem.weight(each.energy, t_prime);
  for (Excitation& each : shares) each.count /= total;
  return shares;
}

/// What the excitation adds to the magnetization when it takes all of the ground state's weight.
Magnetization effect(const Problem& problem, const Excitation& excitation) {
  return excitation.magnetization.plus(problem.ground_magnetization, -1);
}

/// The effect of one visit to each known excitation and to disorder, or of less where that is all
/// their weight. U cannot show that these are missing: others make up their energy, with another M.
Magnetization unseen(const Problem& problem, const Rung& rung, std::vector<Excitation> shares) {
  if (problem.disorder_matters(rung.t_prime)) {
    const double ln_odds = problem.ln_states - problem.ln_ground_states +
                           problem.ln_weight(problem.mean_energy, rung.t_prime);
    shares.push_back(
        {problem.mean_energy, std::exp(std::min(ln_odds, 0.0)), problem.magnetization});
  }
  // A flip lasts about a sweep, and an inversion two samples.
  const double one_visit =
      problem.spins / static_cast<double>(replicas * rung.steps) + 2 / rung.pooled().count;
  Magnetization sum;
  double total = 0;
  double squares = 0;
  for (const Excitation& each : shares) {
    const double share = std::min(each.count, one_visit);
    sum = sum.plus(effect(problem, each), share);
    total += share;
    squares += share * share;
  }
  // Each is missed independently of the others.
  return Magnetization{}.plus(sum, total > 0 ? std::sqrt(squares) / total : 0);
}

/// `least` is a lower bound on U; the known excitations give another.
void raise_node(const Problem& problem, const Rung& rung, const std::vector<Excitation>& shares,
                double least, double error, Node& node) {
  const Excitation& flip = problem.excitations.cheapest_flip;
  node.magnetization = node.magnetization.plus(unseen(problem, rung, shares));

  double known = 0;
  Magnetization of_flips;
  for (const Excitation& each : shares) {
    known += each.count * each.energy;
    if (each.energy >= flip.energy) of_flips = of_flips.plus(effect(problem, each), each.count);
  }
  // No state that is not listed lies below the cheapest flip.
  const double shortfall = std::max(least, std::min(known, flip.energy)) - node.energy - error;
  if (shortfall <= 0) return;
  const auto [s, r] = problem.entropy.law;
  node.energy += shortfall;
  node.beta_renyi = 1 / (rung.t_prime - s * node.energy);
  node.variance += shortfall * flip.energy;
  node.susceptibility += r * shortfall * flip.energy;
  node.magnetization =
      known > least ? node.magnetization.plus(of_flips, shortfall / known)
                    : node.magnetization.plus(effect(problem, flip), shortfall / flip.energy);
}

}  // namespace

// Without a cut-off, no weight falls faster than a power of T', so each warmer node bounds U.
Path raised_path(const Problem& problem, const Integral& integral, bool with_walls) {
  const auto [s, r] = problem.entropy.law;
  const Path& path = integral.path;
  Path raised = path;
  double from_above = 0;
  for (std::size_t i = path.size() - 2; i > 0; --i) {
    const double error = integral.energy_error[i];
    if (path[i].energy <= problem.excitations.cheapest_flip.energy / 2) {
      const Rung& rung = *integral.rungs[i - 1];
      raise_node(problem, rung, known_shares(problem, rung.t_prime, with_walls), from_above, error,
                 raised[i]);
    }
    if (s < 0) {
      from_above = std::max(from_above, path[i].energy - 3 * error) *
                   std::pow(path[i - 1].beta_prime / path[i].beta_prime, r / s);
    }
  }
  return raised;
}

}  // namespace qdos::methods::metropolis
