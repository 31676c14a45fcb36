// The task of the overlapping-windows method: one replica's walkers, for one round.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/cells.hpp"
#include "methods/how/tally.hpp"
#include "qdos/model/spin_state.hpp"
#include "qdos/task/job.hpp"
#include "qdos/task/random.hpp"

namespace qdos::methods::how {

/// A state that moves within one window, visiting each state in proportion to its cell's weight.
/// So the states of one cell are equally likely, whatever the weights are.
struct Walker {
  int window = 0;
  int first_cell = 0;
  std::vector<float> ln_weights;  ///< For the cells from first_cell on; all others are barred.
  model::PackedSpins spins;
  /// If set, `spins` is an end of the spectrum, from which the walker has yet to reach the window.
  bool unplaced = false;

  [[nodiscard]] int last_cell() const {
    return first_cell + static_cast<int>(ln_weights.size()) - 1;
  }
  static void fields(auto& archive, auto& self) {
    archive(self.window, self.first_cell, self.ln_weights, self.spins, self.unplaced);
  }
};

enum class WalkKind : std::uint8_t {
  survey,  ///< Is pulled across the spectrum; returns its lowest and highest state as two walkers.
  single,  ///< One walker, on any model.
  lanes,   ///< A walker in each byte of a vector, on a short-range lattice.
};

struct Walk {
  WalkKind kind = WalkKind::single;
  int replica = 0;
  bool replaces_data = false;  ///< All that came before this round counts as burn-in.
  bool pair_flips = false;     ///< Every other attempt of a single walker flips two neighbours.
  double cost = 0;
  task::Random random;
  std::int64_t attempts_per_step = 1;  ///< A step is so many attempted flips, then a snapshot.
  std::int64_t steps = 0;
  std::int64_t position = 0;  ///< Steps done; negative during burn-in.
  std::vector<Walker> walkers;
  PackedTally tally;

  static void fields(auto& archive, auto& self) {
    archive(self.kind, self.replica, self.replaces_data, self.pair_flips, self.cost, self.random,
            self.attempts_per_step, self.steps, self.position, self.walkers, self.tally);
  }
};

/// Steps through a walk in pieces of a bounded size.
class WalkWorker : public task::Worker {
 public:
  bool advance() final;
  [[nodiscard]] double fraction() const final;
  [[nodiscard]] task::Bytes save() const final;

 protected:
  /// The tally covers the cells of the walk's walkers.
  WalkWorker(Walk walk, const Cells& cells);

  /// Takes the steps from walk.position up to `end`, and leaves the walkers' spins up to date.
  virtual void run(Walk& walk, std::int64_t end, Tally& tally) = 0;

 private:
  Walk walk_;
  Tally tally_;
};

std::unique_ptr<task::Worker> open_survey(const model::Model& model, const Walk& walk);
std::unique_ptr<task::Worker> open_single(const model::Model& model, const Walk& walk);
std::unique_ptr<task::Worker> open_lanes(const model::Model& model, const Walk& walk);

/// The walker's state, first brought into its window if it is unplaced. That way leads from an end
/// of the spectrum toward the middle, where states are more plentiful, so it is never blocked.
model::SpinState take_up(const model::Model& model, Walker& walker, task::Random& random);

/// Adds the state to `row`, its cell's row of a tally.
void take_snapshot(const model::SpinState& state, const Cells& cells, int cell,
                   std::span<std::uint64_t> row);

}  // namespace qdos::methods::how
