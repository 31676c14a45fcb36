// One rank's work on its block of a round.
#pragma once

#include <chrono>
#include <cstddef>
#include <exception>
#include <memory>

#include "qdos/parallel/driver.hpp"

namespace qdos::parallel {

/// Takes the tasks in order, with one worker open at a time. An exception from the job ends the
/// work and is kept for block(), so that this rank goes on answering the others.
class BlockRunner {
 public:
  BlockRunner(const task::Job& job, Block block);

  [[nodiscard]] bool busy() const { return next_ < block_.size() && !failed(); }
  [[nodiscard]] bool failed() const { return failure_ != nullptr; }
  [[nodiscard]] double cost_done() const { return cost_of(block_).done; }
  /// Advances at least once if busy(), and then until the time is up.
  void work_for(std::chrono::steady_clock::duration time);
  /// The tasks as they stand. Throws what the job threw.
  Block& block();

 private:
  void skip_finished();

  const task::Job& job_;
  Block block_;
  std::size_t next_ = 0;
  std::unique_ptr<task::Worker> worker_;
  std::exception_ptr failure_;
};

}  // namespace qdos::parallel
