// States that move under a window's weights, one at a time or side by side.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <span>

#include "methods/how/estimator/design.hpp"
#include "methods/how/estimator/tally.hpp"
#include "model/lane_kernels.hpp"
#include "model/packed_spins.hpp"
#include "task/random.hpp"

namespace qdos::methods::how {

constexpr double nanosecond = 1e-9;

/// What a walker does between two snapshots. The costs come from fixed constants, not from clocks,
/// so that the work dealt does not depend on the machine.
struct Pace {
  int width = 1;                   ///< The walkers that go side by side.
  std::int64_t attempts = 1;       ///< Single flips tried in a step.
  std::int64_t cluster_every = 0;  ///< Steps to a cluster move; 0 if there are none.
  int walls_every = 0;             ///< Steps to a batch of wall moves, on average; or 0.
  std::int64_t redraw_every = 0;   ///< Steps to a redraw, the first of a stay included; or 0.
  int portions = 1;                ///< Steps in which the snapshots count every site once.
  double step_cost = 0;            ///< Of one walker, with its share of the other moves.
  double sweep = 1;                ///< The steps in which every spin gets its chance to change.

  static void fields(auto& archive, auto& self) {
    archive(self.width, self.attempts, self.cluster_every, self.walls_every, self.redraw_every,
            self.portions, self.step_cost, self.sweep);
  }
};

/// How far each kind of move has taken the walkers.
struct Activity {
  double attempts = 0;
  double flips = 0;
  double cluster_moves = 0;
  double cluster_squares = 0;  ///< The sum of the squared sizes of the clusters that were flipped.

  void add(const Activity& other) {
    attempts += other.attempts;
    flips += other.flips;
    cluster_moves += other.cluster_moves;
    cluster_squares += other.cluster_squares;
  }
  /// Each counts one success more than was seen, so that a move which is rarely tried gets tried.
  [[nodiscard]] double acceptance() const { return (flips + 1) / (attempts + 1); }
  [[nodiscard]] double squares_per_move() const {
    return (cluster_squares + 1) / (cluster_moves + 1);
  }
  static void fields(auto& archive, auto& self) {
    archive(self.attempts, self.flips, self.cluster_moves, self.cluster_squares);
  }
};

struct Snapshot {
  Energy energy = 0;
  int magnetization = 0;
};

/// A state between two walks.
struct Member {
  model::PackedSpins spins;
  Energy energy = 0;
  int family = 0;  ///< Tells from which of the first members it descends.

  static void fields(auto& archive, auto& self) { archive(self.spins, self.energy, self.family); }
};

/// How a snapshot is to be entered in a tally.
struct Entry {
  Tally& tally;
  int cell = 0;
  std::int64_t times = 1;
  /// The flips of one of so many equal shares of the sites may stand for those of all.
  int portion = 0;
  int portions = 1;
};

/// The states of walkers that go side by side.
struct SideBySide {
  std::span<const model::LaneSite> sites{};
  std::span<const int> places{};  ///< By site of the model.
};

/// `clock` counts the steps of a task, and says which of the rarer moves are due.
class Walkers {
 public:
  virtual ~Walkers() = default;

  /// Holds until the next call.
  virtual void prepare(const Weights& weights, const Pace& pace, task::Random& random) = 0;
  /// Both take as many members as the pace is wide. `store` sets their spins alone.
  virtual void load(std::span<const Member> members) = 0;
  virtual void store(std::span<Member> members) const = 0;
  [[nodiscard]] virtual model::PackedSpins spins(int walker) const = 0;
  /// Empty for a single walker.
  [[nodiscard]] virtual SideBySide side_by_side() const { return {}; }

  virtual void step(std::int64_t clock, task::Random& random, Activity& activity) = 0;
  /// Offers each walker a whole new state from the exact distribution at the window's β, if their
  /// kind has a redraw_cost.
  virtual void redraw(task::Random& /*random*/) {}
  /// One for each walker, valid until the next step.
  virtual std::span<const Snapshot> observe(Activity& activity) = 0;
  /// Enters a state that has just been observed, with all its flips.
  virtual void count(int walker, const Entry& entry) const = 0;
};

/// Enters a state in the row of its cell, all but its flips. add_means(sums) adds its M, or what
/// stands for that.
Tally::Row& add_visit(const Entry& entry, const Grid& grid, Energy energy, const auto& add_means) {
  const Span cells = grid.blocks().around(entry.cell);
  const Energy height = energy - grid.lower_edge(cells.first);
  const Energy width = grid.lower_edge(cells.last + 1) - grid.lower_edge(cells.first);
  Tally::Row& row = entry.tally.at(cells.first);
  row.visits.add(height, width, entry.times);
  add_means(row.visits.observed);
  if (height > 0 && cells.size() == 1) {
    Observed own{};
    add_means(own);
    add_products(row.visits.observed, own, entry.times, height, width);
  }
  return row;
}

inline Tally::Row& add_visit(const Entry& entry, const Grid& grid, Snapshot snapshot,
                             bool inversion) {
  return add_visit(entry, grid, snapshot.energy, [&](Observed& sums) {
    add_magnetization(sums, snapshot.magnetization, entry.times, inversion);
  });
}

/// Counts a move from a cell to an energy. One that is out of reach is so from either end, and
/// counts as staying.
inline void add_jump(Tally::Row& row, const Grid& grid, int cell, Energy to, std::int64_t amount) {
  const int jump = grid.of(to) - cell;
  row.jumps[grid.reach() + (std::abs(jump) <= grid.reach() ? jump : 0)] += amount;
}

}  // namespace qdos::methods::how
