#include "methods/how/dealing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "methods/how/effort.hpp"
#include "model/lane_kernels.hpp"

namespace qdos::methods::how {

namespace {

/// A long round is cut into about this many tasks, by running more walkers side by side...
constexpr double most_tasks = 6144;
/// ...but none is made shorter than this for the purpose, since each has a tally to send.
constexpr double least_split_cost = 0.5;

/// The most that one round multiplies the work done.
constexpr double most_growth = 200;

std::int64_t whole(double steps) { return static_cast<std::int64_t>(std::ceil(steps)); }

class Dealer {
 public:
  Dealer(const model::Model& model, std::uint64_t seed, const Ledger& ledger, const Order& order)
      : model_(model),
        seed_(seed),
        ledger_(ledger),
        order_(order),
        step_(order.step),
        middle_(Cells(model).of(model.mean_energy())),
        reaches_top_(ledger.size == Cells(model).size()) {
    double total = 0;
    for (int j = 0; j < std::ssize(ledger.windows); ++j) {
      const Window& window = ledger.windows[j];
      newcomers_.push_back({j, window.walls.first, ln_weights(model, window, ledger.estimate),
                            ledger.end_for(model, window.walls.first), true});
      total += order.steps[j] * step_[j].cost;
    }
    split_cost_ = std::max(least_split_cost, total / most_tasks);
  }

  std::vector<task::Task> singles() {
    for (int replica = 0; replica < order_.replica_count; ++replica) {
      for (int j = 0; j < std::ssize(ledger_.windows); ++j) {
        const double steps = order_.steps[j] / order_.replica_count;
        const auto walkers = static_cast<int>(std::ceil(steps * step_[j].cost / split_cost_));
        for (int k = 0; k < walkers; ++k) {
          add(WalkKind::single, replica, steps / walkers, {walker(j, replica, k)});
        }
      }
    }
    return interleaved();
  }

  /// All lanes take the same number of steps, so a window's share is a number of lanes.
  std::vector<task::Task> lanes() {
    const double steps =
        std::reduce(order_.steps.begin(), order_.steps.end()) / order_.replica_count;
    const double wanted = std::max(1.7 * static_cast<double>(step_.size()) / model::lane_count,
                                   steps * step_[0].cost / split_cost_);
    const int lanes = static_cast<int>(std::ceil(wanted)) * model::lane_count;
    const std::vector<int> shares = apportion(order_.steps, lanes);
    for (int replica = 0; replica < order_.replica_count; ++replica) {
      std::vector<Walker> walkers;
      for (int j = 0; j < std::ssize(shares); ++j) {
        for (int k = 0; k < shares[j]; ++k) {
          walkers.push_back(walker(j, replica, k));
          if (walkers.size() < model::lane_count) continue;
          add(WalkKind::lanes, replica, steps / lanes, std::exchange(walkers, {}));
        }
      }
    }
    return std::move(tasks_);
  }

 private:
  /// Steps through each replica's tasks by the golden section, so that even a few neighbours span
  /// the spectrum. Errors in the costs of windows then cancel within a rank's block.
  std::vector<task::Task> interleaved() {
    const std::size_t count = tasks_.size() / order_.replica_count;
    auto stride = static_cast<std::size_t>(static_cast<double>(count) / std::numbers::phi);
    while (count > 0 && std::gcd(stride, count) != 1) ++stride;
    std::vector<task::Task> tasks;
    tasks.reserve(tasks_.size());
    for (std::size_t k = 0; k < tasks_.size(); ++k) {
      tasks.push_back(std::move(tasks_[k / count * count + k * stride % count]));
    }
    return tasks;
  }

  /// Goes on from a state in which the replica's walkers stopped; two may start from the same one.
  [[nodiscard]] Walker walker(int window, int replica, int index) const {
    Walker walker = newcomers_[window];
    const auto& states = ledger_.windows[window].states;
    if (replica < std::ssize(states)) {
      walker.spins = states[replica][index % states[replica].size()];
      walker.unplaced = false;
    }
    return walker;
  }

  void add(WalkKind kind, int replica, double steps, std::vector<Walker> walkers) {
    const Step step = step_[walkers[0].window];
    Walk walk;
    walk.kind = kind;
    walk.replica = replica;
    walk.replaces_data = order_.replaces_data;
    // Pairs cost a long-range lattice more than they give, except toward its top, which is rugged.
    walk.pair_flips = !model_.dense() || (reaches_top_ && walkers[0].last_cell() > middle_);
    walk.random = {seed_, {static_cast<std::uint64_t>(ledger_.round), tasks_.size(), 0}};
    walk.attempts_per_step = step.attempts;
    walk.steps = whole(steps);
    if (walkers[0].unplaced) {
      const double sweep = model_.spins() / static_cast<double>(step.attempts);
      const bool measured = ledger_.stage == Stage::sampling;
      walk.position = -whole(steps / 4 + sweep * (measured ? settling_sweeps(model_) : 2));
    } else if (order_.replaces_data) {
      walk.position = -whole(steps / 16);
    }
    walk.cost = step.cost * static_cast<double>((walk.steps - walk.position) * std::ssize(walkers));
    walk.walkers = std::move(walkers);
    tasks_.push_back({task::pack(walk), walk.cost});
  }

  const model::Model& model_;
  std::uint64_t seed_;
  const Ledger& ledger_;
  const Order& order_;
  const std::vector<Step>& step_;
  int middle_;  // The cell of the mean energy.
  bool reaches_top_;
  std::vector<Walker> newcomers_;  // By window.
  double split_cost_;
  std::vector<task::Task> tasks_;
};

}  // namespace

std::vector<Step> window_steps(const model::Model& model, const Ledger& ledger) {
  std::vector<Step> steps;
  steps.reserve(ledger.windows.size());
  for (const Window& window : ledger.windows) {
    steps.push_back(uses_lanes(model) ? lane_step(model)
                                      : single_step(model, acceptance(model, window, ledger.counts,
                                                                      ledger.estimate)));
  }
  return steps;
}

double least_steps(const model::Model& model, const Window& window) {
  return uses_lanes(model) ? 1500 : std::max(1000, 4 * window.walls.size());
}

Order order_toward(const model::Model& model, const Ledger& ledger, const std::vector<Step>& steps,
                   const std::vector<double>& wanted) {
  double cost_kept = 0;
  double cost_wanted = 0;
  for (std::size_t j = 0; j < steps.size(); ++j) {
    cost_kept += steps[j].cost * ledger.windows[j].steps;
    cost_wanted += steps[j].cost * wanted[j];
  }
  // A distant goal is approached in several rounds, each with better estimates of the needs. While
  // the counts so far are a small part of it they are dropped, so the burn-in grows with the run.
  const double ratio = cost_wanted / cost_kept;
  Order order{replicas, ratio > 10, steps, std::vector<double>(steps.size())};
  for (std::size_t j = 0; j < steps.size(); ++j) {
    const Window& window = ledger.windows[j];
    if (order.replaces_data) {
      order.steps[j] = std::max(window.steps, wanted[j] * std::min(0.45, most_growth / ratio));
    } else if (wanted[j] > window.steps) {
      const double least = std::max(window.steps, replicas * least_steps(model, window)) / 16;
      order.steps[j] = std::max(least, (wanted[j] - window.steps) * (ratio > 3 ? 0.6 : 1));
    }
  }
  return order;
}

std::vector<task::Task> deal_survey(const model::Model& model, std::uint64_t seed) {
  constexpr std::uint64_t surveys = 8;
  const Step step = single_step(model, 0.5);
  const double sweep = model.spins() / static_cast<double>(step.attempts);
  std::vector<task::Task> tasks;
  for (std::uint64_t index = 0; index < surveys; ++index) {
    Walk walk;
    walk.kind = WalkKind::survey;
    walk.replaces_data = true;
    walk.random = {seed, {0, index, 0}};
    walk.attempts_per_step = step.attempts;
    walk.steps = whole(std::max({5000.0, 0.5 * Cells(model).size(), 100 * sweep}));
    walk.cost = step.cost * static_cast<double>(walk.steps);
    Walker start;
    start.spins = model::pack_spins(
        model.spins(), [&](int) { return !model.ground_known() && walk.random.below(2) == 1; });
    walk.walkers.assign(3, start);
    tasks.push_back({task::pack(walk), walk.cost});
  }
  return tasks;
}

std::vector<task::Task> deal_walks(const model::Model& model, std::uint64_t seed,
                                   const Ledger& ledger, const Order& order) {
  Dealer dealer(model, seed, ledger, order);
  return uses_lanes(model) ? dealer.lanes() : dealer.singles();
}

}  // namespace qdos::methods::how
