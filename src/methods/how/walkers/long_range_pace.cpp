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
/// With more than this, one cluster holds every spin; a milder β serves as well.
constexpr double most_events = 16;

/// From here on a chain's domains are so wide that their walls need moves of their own.
constexpr double least_events_for_walls = 1.3;
/// Likewise where its spins alternate, in β times the coupling of neighbours.
constexpr double least_bond_for_walls = 0.7;
/// Up to about so many walls, their moves get as much time as the steps. Among more, cluster moves
/// do the same work for less.
constexpr double few_walls = 20;
constexpr int survey_walls_every = 4;

/// In a mean field, a state with large domains is far from any window's energy. So a walker that
/// has arrived is nearly settled, and beyond this size its further placings would be most of a run.
constexpr int most_spins_at_leisure = 2048;
/// Its survey finds too small a β near the peak, at which no order would grow. At this, it does
/// soon.
constexpr double hurried_events = 2;

Pace in_seconds(Pace pace) {
  pace.step_cost *= nanosecond;
  pace.placing_cost *= nanosecond;
  return pace;
}

}  // namespace

double LongRangePacer::events(double beta) const {
  return std::abs(beta) * static_cast<double>(displacements_.strength());
}

double LongRangePacer::flip_cost() const {
  return 25 + (model_.spec().dimension == 1 ? 0.07 : 0.12) * model_.spins();
}

double LongRangePacer::attempt_cost(double acceptance) const {
  return 6 + acceptance * flip_cost();
}

double LongRangePacer::wall_batch_cost() const {
  return 0.6 * model_.spins() + LongRangeMoves::wall_batch * (30 + 0.7 * flip_cost());
}

double LongRangePacer::cluster_move_cost(double beta) const {
  const double far_events = std::min(events(beta), most_events) *
                            static_cast<double>(displacements_.far_strength()) /
                            static_cast<double>(displacements_.strength());
  const auto transform = static_cast<double>(model::FieldTransform::size_for(model_.spec()));
  return 400 + model_.spins() * (2 + 8.5 * far_events) + 0.25 * transform * std::log2(transform);
}

Pace LongRangePacer::single_flips(double acceptance, bool among_cuts) const {
  const double spins = model_.spins();
  Pace pace;
  // Where few flips are accepted, a portion would miss the few that lead down.
  const double active = among_cuts ? 0 : spins * std::min(1.0, 8 * acceptance);
  while (pace.portions < most_portions && active >= 2 * pace.portions * least_portion) {
    pace.portions *= 2;
  }
  // Among the cuts of an antiferromagnet, each flip and each pair has to look for its cell.
  const double count = among_cuts ? 7 + 6 * model_.spec().dimension : 0.55;
  const double snapshot = 150 + count * spins / pace.portions;
  const double attempts = std::ceil(flips_to_snapshots * snapshot / attempt_cost(acceptance));
  pace.attempts = static_cast<std::int64_t>(attempts);
  pace.step_cost = snapshot + attempts * attempt_cost(acceptance);
  pace.placing_attempts = model_.spins() / 4 + 1;
  pace.placing_cost = spins / 4 * attempt_cost(acceptance);
  return pace;
}

void LongRangePacer::add_wall_moves(Pace& pace, double beta, double acceptance) const {
  const double bond = std::abs(beta * static_cast<double>(model_.coupling(0, 1)));
  const bool wide = beta > 0 ? forms_domains(model_.spec()) && events(beta) > least_events_for_walls
                             : bond > least_bond_for_walls;
  if (!has_walls() || !wide) return;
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
  if (!means_.clusters || (least == 0 && gain < 1)) return;

  const double share = std::clamp(gain * gain / 4, least, most_clusters_to_steps);
  const double cycles = std::ceil(move / pace.step_cost / share / pace.portions);
  pace.cluster_every = static_cast<std::int64_t>(cycles) * pace.portions;
  pace.step_cost += move / static_cast<double>(pace.cluster_every);
  pace.most_cluster_beta = most_events / static_cast<double>(displacements_.strength());
  const double flips = std::min(pace.placing_cost, move / (domains ? 2 : 8) / worth);
  pace.placing_attempts = static_cast<std::int64_t>(flips / attempt_cost(acceptance)) + 1;
  pace.placing_cost = flips + move;
}

Pace LongRangePacer::in_window(double beta, double acceptance) const {
  beta *= displacements_.sign();
  Pace pace = single_flips(acceptance, displacements_.sign() < 0 && beta < 0);
  pace.hurries = !forms_domains(model_.spec()) && displacements_.sign() > 0 &&
                 model_.spins() > most_spins_at_leisure;
  if (pace.hurries)
    pace.least_attraction = hurried_events / static_cast<double>(displacements_.strength());
  add_wall_moves(pace, beta, acceptance);
  add_cluster_moves(pace, beta, acceptance);
  return in_seconds(pace);
}

Pace LongRangePacer::in_survey() const {
  // Without wall moves it would see only the narrowest domains.
  const bool walls = has_walls() && (forms_domains(model_.spec()) || displacements_.sign() < 0);
  constexpr double acceptance = 0.4;
  Pace pace = single_flips(acceptance, false);
  pace.attempts = std::clamp<std::int64_t>(pace.attempts, 8, 8 + model_.spins() / 8);
  pace.step_cost = pace.step_cost / (1 + flips_to_snapshots) +
                   static_cast<double>(pace.attempts) * attempt_cost(acceptance);
  if (walls) {
    pace.walls_every = survey_walls_every;
    pace.step_cost += wall_batch_cost() / survey_walls_every;
  }
  return in_seconds(pace);
}

}  // namespace qdos::methods::how
