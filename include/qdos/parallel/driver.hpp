// Runs any job on any number of ranks, round by round.
#pragma once

#include <vector>

#include "qdos/parallel/world.hpp"
#include "qdos/task/job.hpp"

namespace qdos::parallel {

/// A task of the round under way.
struct RoundTask {
  task::Bytes state;
  double cost = 0;      ///< As dealt.
  double fraction = 0;  ///< Share done; 1 exactly when the task is finished.

  static void fields(auto& archive, auto& self) { archive(self.state, self.cost, self.fraction); }
};

/// Neighbouring tasks of one round, in the order they were dealt.
using Block = std::vector<RoundTask>;

struct BlockCost {
  double total = 0;
  double done = 0;
};
BlockCost cost_of(const Block& block);

/// The job's progress, with the finished part of the round under way counted as done.
task::Progress progress_within(task::Progress between_rounds, BlockCost round);

/// The driver's link to clocks, signals and files. None of it affects the results. Only save() may
/// throw.
class Supervisor {
 public:
  virtual ~Supervisor() = default;
  /// Asked on every rank, several times a second. One rank's wish decides for all.
  [[nodiscard]] virtual bool wants_stop() const = 0;
  [[nodiscard]] virtual bool wants_checkpoint() const = 0;
  /// Collective. Stores the root's ledger and every rank's block; between rounds, all are empty.
  virtual void save(const Block& block) = 0;
  /// On the root, several times a second.
  virtual void report(const task::Progress& progress) = 0;
};

enum class Outcome {
  finished,  ///< The root's job holds the final ledger, which has not been saved.
  stopped,   ///< Supervisor::save has stored all the work done.
};

/// Collective. Goes on from the root's ledger and `saved_round`, the whole of an interrupted round
/// on the root, or nothing. Each call makes some progress, however soon it is asked to stop. If the
/// job throws on one rank, all ranks throw, as in World::together.
Outcome drive(const World& world, task::Job& job, Supervisor& supervisor, Block saved_round = {});

}  // namespace qdos::parallel
