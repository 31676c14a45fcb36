#include "methods/how/schedule/dealing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "methods/how/schedule/weighting.hpp"
#include "methods/how/walkers/pooling.hpp"

namespace qdos::methods::how {

namespace {

/// A long round is cut into about this many tasks, by running more walkers side by side...
constexpr double most_tasks = 6144;
/// ...but none is made shorter than this for the purpose, since each has a tally to send...
constexpr double least_split_cost = 0.5;
/// ...nor a ladder shorter than this, since its states need time to travel.
constexpr double least_ladder_split_cost = 30;

/// What a walker that hurries needs, as a rule.
constexpr int usual_hurried_placings = 6;

std::int64_t whole(double steps) { return static_cast<std::int64_t>(std::ceil(steps)); }

task::Task task_of(Walk walk) {
  walk.cost = std::ceil(walk.cost / cost_grain) * cost_grain;
  return {task::pack(walk), walk.cost};
}

class Dealer {
 public:
  Dealer(const Ledger& ledger, const Problem& problem, const Quota& quota)
      : ledger_(ledger), problem_(problem), quota_(quota) {
    const Grid grid(problem.model, ledger.layout);
    const Weighting weighting(problem, grid, ledger.estimate);
    const bool after_survey = ledger.stage == Stage::tuning && ledger.stage_round == 0;
    const std::vector<Pace> paces = paces_of(ledger, problem);
    for (int j = 0; j < std::ssize(ledger.windows); ++j) {
      const Window& window = ledger.windows[j];
      blanks_.push_back({j,
                         window.walls.first,
                         weighting.ln_weights(window, after_survey),
                         weighting.betas(window),
                         paces[j],
                         {}});
    }
    split_cost_ = std::max(least_split_cost, cost_of(quota.steps, paces) / most_tasks);
  }

  std::vector<task::Task> teams() {
    const std::vector<Team> teams = form_teams(problem_.habits(), ledger_.windows);
    for (int replica = 0; replica < quota_.replica_count; ++replica) {
      for (const Team& team : teams) deal_team(team, replica);
    }
    return interleaved();
  }

  /// All lanes take the same number of steps, so a window's share is a number of lanes.
  std::vector<task::Task> lanes() {
    const int width = problem_.habits().lanes;
    const double steps =
        std::reduce(quota_.steps.begin(), quota_.steps.end()) / quota_.replica_count;
    const double walks = std::max(least_lane_walks(problem_.habits(), blanks_.size()),
                                  splits(steps * blanks_[0].pace.step_cost, split_cost_));
    const int lanes = static_cast<int>(walks) * width;
    const std::vector<int> shares = apportion(quota_.steps, lanes);
    for (int replica = 0; replica < quota_.replica_count; ++replica) {
      std::vector<Walker> walkers;
      for (int j = 0; j < std::ssize(shares); ++j) {
        for (int k = 0; k < shares[j]; ++k) {
          walkers.push_back(walker(j, replica, k));
          if (std::ssize(walkers) == width) add(replica, steps / lanes, std::exchange(walkers, {}));
        }
      }
    }
    return std::move(tasks_);
  }

 private:
  /// A retry is meant to give the same walkers more time, so it adds none.
  [[nodiscard]] double splits(double cost, double split_cost) const {
    const bool retry = quota_.purpose.replaces_counts && quota_.purpose.failed_checks != 0;
    return std::ceil(cost / (retry ? std::max(split_cost, least_ladder_split_cost) : split_cost));
  }

  void deal_team(const Team& team, int replica) {
    double steps = 0;
    double step_cost = 0;
    for (int j = team.windows.first; j <= team.windows.last; ++j) {
      steps = std::max(steps, quota_.steps[j] / quota_.replica_count);
      step_cost += blanks_[j].pace.step_cost;
    }
    const double split_cost = std::max(split_cost_, team.ladder ? least_ladder_split_cost : 0);
    const auto walks = static_cast<int>(splits(steps * step_cost, split_cost));
    for (int k = 0; k < walks; ++k) {
      std::vector<Walker> walkers;
      for (int j = team.windows.first; j <= team.windows.last; ++j) {
        for (int copy = 0; copy < team.copies; ++copy) {
          walkers.push_back(walker(j, replica, k * team.copies + copy));
        }
      }
      add(replica, steps / walks / team.copies, std::move(walkers));
    }
  }

  /// Steps through each replica's tasks by the golden section, so that even a few neighbours span
  /// the spectrum. Errors in the costs of windows then cancel within a rank's block.
  std::vector<task::Task> interleaved() {
    const std::size_t count = tasks_.size() / quota_.replica_count;
    auto stride = static_cast<std::size_t>(static_cast<double>(count) / std::numbers::phi);
    while (count > 0 && std::gcd(stride, count) != 1) ++stride;
    std::vector<task::Task> tasks;
    tasks.reserve(tasks_.size());
    for (std::size_t k = 0; k < tasks_.size(); ++k) {
      tasks.push_back(std::move(tasks_[k / count * count + k * stride % count]));
    }
    return tasks;
  }

  /// Two cluster moves do as much as a sweep of single flips, or more.
  [[nodiscard]] double steps_to_sweep(const Pace& pace) const {
    const double by_flips = problem_.model.spins() / static_cast<double>(pace.attempts);
    if (pace.cluster_every == 0) return by_flips;
    return std::min(by_flips, 2 * static_cast<double>(pace.cluster_every));
  }

  [[nodiscard]] bool has_walked(int window, int replica) const {
    const auto& states = ledger_.windows[window].states;
    return replica < std::ssize(states) && !states[replica].empty();
  }

  /// Goes on from a state in which the replica's walkers stopped; two may start from the same one.
  [[nodiscard]] Walker walker(int window, int replica, int index) const {
    Walker walker = blanks_[window];
    if (has_walked(window, replica)) {
      const std::vector<model::PackedSpins>& states = ledger_.windows[window].states[replica];
      walker.spins = states[index % states.size()];
    } else if (!starts_disordered(replica)) {
      walker.spins = ledger_.end_for(ledger_.windows[window].beta);
    }
    return walker;
  }

  void add(int replica, double steps, std::vector<Walker> walkers) {
    Walk walk;
    walk.replica = replica;
    walk.purpose = quota_.purpose;
    walk.random = {problem_.settings.seed,
                   {static_cast<std::uint64_t>(ledger_.round), tasks_.size(), 0}};
    walk.layout = ledger_.layout;
    walk.ends = {{ledger_.ends.lowest.energy, {}}, {ledger_.ends.highest.energy, {}}};
    walk.steps = whole(steps);
    const bool measured = ledger_.stage == Stage::sampling;
    const bool new_windows = quota_.purpose.recut || (measured && !ledger_.has_errors());
    const auto is_new = [&](const Walker& each) { return !has_walked(each.window, replica); };
    if (new_windows || std::ranges::any_of(walkers, is_new)) {
      double sweep = 0;
      for (const Walker& each : walkers) sweep = std::max(sweep, steps_to_sweep(each.pace));
      walk.placings = problem_.habits().placings;
      walk.position =
          -whole(steps / 4 + sweep * (measured ? problem_.habits().settling_sweeps : 2));
    } else if (quota_.purpose.replaces_counts) {
      walk.position = -whole(steps / (quota_.purpose.failed_checks != 0 ? 4 : 16));
    }
    for (const Walker& each : walkers) {
      walk.cost +=
          each.pace.step_cost * static_cast<double>(walk.steps - walk.position) +
          each.pace.placing_cost *
              (each.pace.hurries ? std::min(walk.placings, usual_hurried_placings) : walk.placings);
    }
    const int first = std::ranges::min_element(walkers, {}, &Walker::first_cell)->first_cell;
    const int last = std::ranges::max_element(walkers, {}, &Walker::last_cell)->last_cell();
    walk.cells = {walk.layout.blocks.around(first).first, walk.layout.blocks.around(last).last};
    walk.walkers = std::move(walkers);
    tasks_.push_back(task_of(std::move(walk)));
  }

  const Ledger& ledger_;
  const Problem& problem_;
  const Quota& quota_;
  std::vector<Walker> blanks_;  // By window, without spins.
  double split_cost_;
  std::vector<task::Task> tasks_;
};

}  // namespace

std::vector<task::Task> deal_survey(const Problem& problem) {
  constexpr std::uint64_t surveys = 8;
  const double spins = problem.model.spins();
  // A large model's flips show its slopes more closely, and it is the tuning that equilibrates it.
  const double least_sweeps =
      problem.habits().whole_sweeps ? std::min(100.0, 3e5 / spins + 5) : 100;
  const Pace pace = problem.walkers->survey_pace();
  // Likewise, a few snapshots to a flip show a large model's slopes.
  const double steps_to_cell = std::clamp(2048 / spins, 0.15, 0.5);
  const double least_steps = 5000 * std::min(1.0, 4096 / spins);
  const Layout layout = problem.first_layout();
  const Ends ends = problem.walkers->first_ends();
  std::vector<task::Task> tasks;
  for (std::uint64_t index = 0; index < surveys; ++index) {
    Walk walk;
    walk.survey = true;
    walk.purpose.replaces_counts = true;
    walk.random = {problem.settings.seed, {0, index, 0}};
    walk.ends = {{ends.lowest.energy, {}}, {ends.highest.energy, {}}};
    walk.layout = layout;
    walk.cells = {0, Grid(problem.model, layout).size() - 1};
    walk.steps = whole(std::max({least_steps, steps_to_cell * walk.cells.size(),
                                 least_sweeps * spins / static_cast<double>(pace.attempts)}));
    Walker& walker = walk.walkers.emplace_back();
    walker.pace = pace;
    if (problem.habits().ln_ground_states) walker.spins = ends.lowest.spins;
    walk.cost = walker.pace.step_cost * static_cast<double>(walk.steps);
    tasks.push_back(task_of(std::move(walk)));
  }
  return tasks;
}

std::vector<task::Task> deal_walks(const Ledger& ledger, const Problem& problem,
                                   const Quota& quota) {
  Dealer dealer(ledger, problem, quota);
  return problem.habits().lanes > 0 ? dealer.lanes() : dealer.teams();
}

double least_lane_walks(const Habits& habits, std::size_t windows) {
  // With fewer lanes a window than this, the effort could not follow the needs.
  constexpr double lanes_to_window = 1.7;
  return std::ceil(lanes_to_window * static_cast<double>(windows) / habits.lanes);
}

}  // namespace qdos::methods::how
