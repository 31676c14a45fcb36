// The task of the overlapping-windows method: some walkers of one replica, for one round.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "methods/how/estimator/grid.hpp"
#include "methods/how/estimator/tally.hpp"
#include "qdos/model/spin_state.hpp"
#include "qdos/task/job.hpp"
#include "qdos/task/random.hpp"

namespace qdos::methods::how {

/// What a walker does between two snapshots. The costs come from fixed constants, not from clocks,
/// so that the work dealt does not depend on the machine.
struct Pace {
  std::int64_t attempts = 1;       ///< Single flips tried in a step.
  std::int64_t cluster_every = 0;  ///< Steps to a cluster move; 0 if there are none.
  double step_cost = 0;            ///< With its share of the other moves.
  double placing_cost = 0;
  std::int64_t placing_attempts = 0;
  int walls_every = 0;  ///< Steps to a batch of wall moves, on average; 0 if there are none.
  int portions = 1;     ///< Steps in which the snapshots count every site once.
  double most_cluster_beta = 0;  ///< In size, of a sweep that is accepted as a whole.
  bool hurries = false;         ///< Once inside its window, it makes only the last of its placings.
  double least_attraction = 0;  ///< The β with which single flips draw it in, whatever its own are.

  static void fields(auto& archive, auto& self) {
    archive(self.attempts, self.cluster_every, self.step_cost, self.placing_cost,
            self.placing_attempts, self.walls_every, self.portions, self.most_cluster_beta,
            self.hurries, self.least_attraction);
  }
};

/// One of so many equal shares of the sites. Its flips stand for those of all the shares.
struct Portion {
  int index = 0;
  int count = 1;
};

/// A state that moves within one window, visiting each state in proportion to its cell's weight.
/// So the states of one cell are equally likely, whatever the weights are. A walker that starts
/// outside its window is drawn in, and is not measured until it is there.
struct Walker {
  int window = 0;
  int first_cell = 0;
  std::vector<float> ln_weights;  ///< For the cells from first_cell on; all others are barred.
  /// The window's inverse temperatures, falling. Each cluster move draws one.
  std::vector<double> betas;
  Pace pace;
  model::PackedSpins spins;  ///< None for a start from random spins.

  [[nodiscard]] int last_cell() const {
    return first_cell + static_cast<int>(ln_weights.size()) - 1;
  }
  static void fields(auto& archive, auto& self) {
    archive(self.window, self.first_cell, self.ln_weights, self.betas, self.pace, self.spins);
  }
};

/// The lowest and the highest state met so far.
struct Ends {
  struct End {
    Energy energy = 0;
    model::PackedSpins
        spins;  ///< In a walk, none until it has passed the energy that it was given.

    static void fields(auto& archive, auto& self) { archive(self.energy, self.spins); }
  };
  End lowest;
  End highest;

  void notice(const auto& state) {
    if (state.energy() < lowest.energy) lowest = {state.energy(), state.pack()};
    if (state.energy() > highest.energy) highest = {state.energy(), state.pack()};
  }
  void include(const Ends& other) {
    if (other.lowest.energy < lowest.energy) lowest = other.lowest;
    if (other.highest.energy > highest.energy) highest = other.highest;
  }
  static void fields(auto& archive, auto& self) { archive(self.lowest, self.highest); }
};

/// Why a round was dealt. The target decides that, so the ledger alone cannot tell.
struct Purpose {
  bool replaces_counts = false;  ///< All that came before this round counts as burn-in.
  unsigned failed_checks = 0;    ///< A bit for each check of the evidence that asked for it.
  bool recut = false;            ///< It has new cells and windows.

  static void fields(auto& archive, auto& self) {
    archive(self.replaces_counts, self.failed_checks, self.recut);
  }
};

/// Even replicas set out from the nearer end of the spectrum, and odd ones from random spins.
constexpr bool starts_disordered(int replica) { return replica % 2 == 1; }

struct Walk {
  bool survey = false;  ///< Its one walker has no window, and crosses the spectrum.
  int replica = 0;
  Purpose purpose;
  double cost = 0;
  task::Random random;
  Layout layout;
  Span cells;                   ///< From the lowest wall to the highest, in whole blocks.
  int placings = 0;             ///< Left to do first; see Habits.
  std::int64_t steps = 0;       ///< Of each walker.
  std::int64_t position = 0;    ///< Steps done; negative while the walkers settle.
  std::vector<Walker> walkers;  ///< By window.
  Ends ends;
  PackedTally tally;

  /// Those that tell which walks can be pooled. They come first, so that they can be read alone.
  static void head_fields(auto& archive, auto& self) {
    archive(self.replica, self.steps, self.cells);
  }
  static void fields(auto& archive, auto& self) {
    head_fields(archive, self);
    archive(self.survey, self.purpose, self.cost, self.random, self.layout, self.placings,
            self.position, self.walkers, self.ends, self.tally);
  }
};

/// Steps through a walk in pieces of a bounded size.
class WalkWorker : public task::Worker {
 public:
  bool advance() final;
  [[nodiscard]] double fraction() const final;
  [[nodiscard]] task::Bytes save() const final;

 protected:
  /// Gives random spins to the walkers that have none.
  WalkWorker(const model::Model& model, Walk walk);

  [[nodiscard]] const Walk& walk() const { return walk_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }

  /// Both leave the walkers' spins up to date. `run` takes the steps from walk.position to `end`.
  virtual void place(Walk& walk, int placings) = 0;
  virtual void run(Walk& walk, std::int64_t end, Tally& tally) = 0;

 private:
  Walk walk_;
  Grid grid_;
  Tally tally_;
};

}  // namespace qdos::methods::how
