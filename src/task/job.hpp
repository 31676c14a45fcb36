// The contract between the driver, which knows no physics, and a method, which knows no MPI.
//
// A run is a series of rounds. Its owner deals a round's tasks, ranks advance them, and the owner
// collects them in task order. Nothing here depends on clocks or ranks, so the same input gives the
// same bits on any number of ranks, however often the run is stopped.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "task/archive.hpp"

namespace qdos::task {

/// One piece of a round, complete in itself: random state and partial results included.
struct Task {
  Bytes state;
  /// Expected work, roughly in seconds of one core. It steers placement and time estimates only.
  double cost = 0;
};

/// A task while a rank works on it.
class Worker {
 public:
  virtual ~Worker() = default;
  /// Does a bounded number of steps, well under a second's worth. Returns false once the task is
  /// finished; further calls change nothing.
  virtual bool advance() = 0;
  /// Share of the task that is done, in [0, 1].
  [[nodiscard]] virtual double fraction() const = 0;
  /// A state from which Job::open goes on with the same bits. When finished, the task's result.
  [[nodiscard]] virtual Bytes save() const = 0;
};

/// Something that a job must show before it is finished, besides meeting its target.
struct Check {
  std::string name;
  double value = 0;
  double limit = 0;
  bool holds = true;
  int setbacks = 0;  ///< The rounds that were dealt because it failed.

  static void fields(auto& archive, auto& self) {
    archive(self.name, self.value, self.limit, self.holds, self.setbacks);
  }
};

/// The best that a search has found so far.
struct Lowest {
  double value = 0;
  std::string state;
};

/// Where a job stands between rounds.
struct Progress {
  std::string stage;            ///< A few words, such as "tuning weights".
  double cost_done = 0;         ///< Sum of Task::cost over the collected rounds.
  double cost_left = 0;         ///< Estimate for all that follows, the next round included.
  std::optional<double> error;  ///< The figure that is compared with the target, once known.
  std::vector<Check> checks{};
  std::optional<Lowest> lowest{};
};

/// Every rank builds the job from the input. Only the owner's copy holds the ledger, the state that
/// lasts from round to round; other ranks call open() and condense() alone.
class Job {
 public:
  virtual ~Job() = default;
  /// The next round's tasks, a pure function of the ledger. None when the job is finished.
  [[nodiscard]] virtual std::vector<Task> deal() const = 0;
  /// Takes up a dealt or saved task. Does not read the ledger. The job must outlive the worker.
  [[nodiscard]] virtual std::unique_ptr<Worker> open(const Bytes& state) const = 0;
  /// Enters a round's finished tasks, in the order they were dealt, into the ledger.
  virtual void collect(const std::vector<Bytes>& results) = 0;
  /// The ledger. It does not hold the target, so a job with a tighter one can load it and go on.
  [[nodiscard]] virtual Bytes save() const = 0;
  virtual void load(const Bytes& ledger) = 0;
  [[nodiscard]] virtual Progress progress() const = 0;
  /// May put fewer results in the place of those of consecutive tasks, to spare the owner.
  /// collect() must give the same bits however they were grouped. Does not read the ledger.
  virtual void condense(std::vector<Bytes>& /*results*/) const {}
};

}  // namespace qdos::task
