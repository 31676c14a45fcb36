// Runs any jobs on any number of ranks.
//
// Each run has an owner, which keeps its ledger and takes its turn between rounds. A rank that has
// nothing to do tells its neighbours on a hypercube, and they give it some of their runs, or lend
// it some of their tasks. It may lend those on. Results go back the way they came, and are
// condensed on the way. A lender that is left waiting does the tasks itself, so no rank waits for a
// slow one.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "parallel/round.hpp"
#include "parallel/world.hpp"

namespace qdos::parallel {

using RunNumber = std::uint32_t;

/// A run that is not finished.
struct SavedRun {
  RunNumber run = 0;
  task::Bytes ledger{};  ///< Empty if the job is to go on as it is made.
  Block round{};

  static void fields(auto& archive, auto& self) { archive(self.run, self.ledger, self.round); }
};

/// What there is to do. Every rank has it.
class Runs {
 public:
  virtual ~Runs() = default;
  [[nodiscard]] virtual std::shared_ptr<task::Job> job(RunNumber run) const = 0;
  /// What the root is to get of a finished job.
  [[nodiscard]] virtual task::Bytes conclude(RunNumber run, const task::Job& job) const = 0;
  /// Whether there is just one, which the root owns throughout.
  [[nodiscard]] virtual bool single() const = 0;
};

/// In the unit of Task::cost.
struct Standing {
  double done = 0;
  double left = 0;
};

/// The driver's link to clocks, signals and files. None of it affects the results.
class Supervisor {
 public:
  virtual ~Supervisor() = default;
  /// Asked on every rank, several times a second. One rank's wish decides for all.
  [[nodiscard]] virtual bool wants_stop() const = 0;
  /// Collective, and for a single run. Stores the root's ledger, and every rank's copies of the
  /// tasks of its round.
  virtual void save_together(const Block& /*copies*/) {}

  // The others are called on the root alone.

  [[nodiscard]] virtual bool wants_checkpoint() const = 0;
  /// Of the runs that have begun. It lacks those of any rank that is late in answering.
  virtual void save_alone(std::vector<SavedRun> runs) = 0;
  virtual void take(RunNumber /*run*/, const task::Bytes& /*conclusion*/) {}
  /// Of the runs under way, several times a second.
  virtual void report(const std::map<RunNumber, Standing>& runs) = 0;
};

enum class Outcome {
  finished,  ///< The supervisor has taken every run. A single one's ledger has not been saved.
  stopped,   ///< It has saved all the work done.
};

/// Collective; `unfinished` counts on the root, and is begun in its order. Each call makes some
/// progress, however soon it is asked to stop. If a job throws on one rank, all ranks throw, as in
/// World::together. If a rank stays silent past the world's wait limit, the root saves what the
/// others have done, and ends the process with a message.
Outcome drive(const World& world, const Runs& runs, Supervisor& supervisor,
              std::vector<SavedRun> unfinished);

/// For a single run, from the ledger of the root's job and `saved_round`.
Outcome drive(const World& world, task::Job& job, Supervisor& supervisor, Block saved_round = {});

}  // namespace qdos::parallel
