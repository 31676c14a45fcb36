#include "methods/how/walkers/long_range_pace.hpp"

#include <algorithm>
#include <cmath>

#include "methods/how/walkers/long_range_moves.hpp"
#include "model/field_transform.hpp"

namespace qdos::methods::how {

namespace {

/// Time in single flips to time in snapshots. The cost of an error bar is flat from 1 to 3.
constexpr double flips_to_snapshots = 1.5;
/// Much of a snapshot's noise comes from where in its cell the state lies, which a single flip
/// changes. So a large lattice takes more snapshots, each of a portion of at least so many sites...
constexpr double least_portion = 512;
/// ...until a snapshot costs no more than a flip.
constexpr int most_portions = 32;

/// Time in cluster moves to time in steps: at the most, and at the least where order sets in.
constexpr double most_clusters_to_steps = 2;
constexpr double least_clusters_to_steps = 1;
constexpr double least_mean_field_clusters_to_steps = 0.2;
/// Of bonds a site, β ΣJ. No order can set in below 1, and at this none is near.
constexpr double least_events = 0.7;

/// From here on a chain's domains are so wide that their walls need moves of their own.
constexpr double least_events_for_walls = 1.3;
/// Likewise where its spins alternate, in β times the coupling of neighbours.
constexpr double least_bond_for_walls = 0.7;
/// Up to about so many walls, their moves get as much time as the steps. Among more, cluster moves
/// do the same work for less.
constexpr double few_walls = 20;

}  // namespace

double LongRangePacer::events(double beta) const {
  return std::abs(beta) * static_cast<double>(displacements_.strength());
}

double LongRangePacer::flip_cost() const {
  return 25 + (model_.spec().dimension() == 1 ? 0.07 : 0.12) * model_.spins();
}

double LongRangePacer::attempt_cost(double acceptance) const {
  return 6 + acceptance * flip_cost();
}

double LongRangePacer::wall_batch_cost() const {
  return 0.6 * model_.spins() + LongRangeMoves::wall_batch * (30 + 0.7 * flip_cost());
}

double LongRangePacer::cluster_move_cost(double beta) const {
  const double far_events = std::min(events(beta), LongRangeMoves::most_events) *
                            static_cast<double>(displacements_.far_strength()) /
                            static_cast<double>(displacements_.strength());
  const auto transform = static_cast<double>(model::FieldTransform::size_for(model_.spec()));
  return 400 + model_.spins() * (2 + 8.5 * far_events) + 0.25 * transform * std::log2(transform);
}

Pace LongRangePacer::single_flips(double acceptance, bool plain) const {
  const double spins = model_.spins();
  Pace pace;
  // Where few flips are accepted, a portion would miss the few that lead down.
  const double active = spins * std::min(1.0, 8 * acceptance);
  while (pace.portions < most_portions && active >= 2 * pace.portions * least_portion) {
    pace.portions *= 2;
  }
  // Among cuts, each flip has to look for its cell.
  const double count = plain ? 0.55 : 3;
  const double snapshot = 150 + count * spins / pace.portions;
  const double attempts = std::ceil(flips_to_snapshots * snapshot / attempt_cost(acceptance));
  pace.attempts = static_cast<std::int64_t>(attempts);
  pace.step_cost = snapshot + attempts * attempt_cost(acceptance);
  return pace;
}

void LongRangePacer::add_wall_moves(Pace& pace, double beta, double acceptance) const {
  const double bond = std::abs(beta * static_cast<double>(model_.coupling(0, 1)));
  const bool wide = beta > 0 ? forms_domains(model_.spec()) && events(beta) > least_events_for_walls
                             : bond > least_bond_for_walls;
  if (model_.spec().dimension() > 1 || !wide) return;
  const double share = beta > 0 ? std::min(1.0, few_walls / (acceptance * model_.spins())) : 1;
  pace.walls_every = static_cast<int>(std::ceil(wall_batch_cost() / pace.step_cost / share));
  pace.step_cost += wall_batch_cost() / pace.walls_every;
}

void LongRangePacer::add_cluster_moves(Pace& pace, double beta, double acceptance) const {
  const bool domains = forms_domains(model_.spec());
  // On the frustrated side a mean field binds most spins into one cluster, to no purpose.
  const bool idle = beta < 0 && !domains;
  const double worth = idle ? std::min(1.0, std::exp(1 - events(beta))) : 1;
  const double move = cluster_move_cost(beta);
  const double gain = worth * model_.spins() * attempt_cost(acceptance) / move;
  double least = domains ? least_clusters_to_steps : least_mean_field_clusters_to_steps;
  if (idle || events(beta) < least_events) least = 0;
  if (least == 0 && gain < 1) return;

  const double share = std::clamp(gain * gain / 4, least, most_clusters_to_steps);
  const double cycles = std::ceil(move / pace.step_cost / share / pace.portions);
  pace.cluster_every = static_cast<std::int64_t>(cycles) * pace.portions;
  pace.step_cost += move / static_cast<double>(pace.cluster_every);
  pace.sweep = std::min(pace.sweep, static_cast<double>(pace.cluster_every));
}

Pace LongRangePacer::pace(const Conditions& conditions) const {
  const double beta = conditions.beta * displacements_.sign();
  const double acceptance = conditions.activity.acceptance();
  Pace pace = single_flips(acceptance, conditions.plain);
  pace.sweep = model_.spins() / static_cast<double>(pace.attempts);
  if (all_moves_) {
    add_wall_moves(pace, beta, acceptance);
    add_cluster_moves(pace, beta, acceptance);
  }
  pace.step_cost *= nanosecond;
  return pace;
}

}  // namespace qdos::methods::how
