// Runs a job without the driver.
#pragma once

#include <vector>

#include "qdos/task/job.hpp"

namespace qdos::testing {

/// With `interrupt`, every task and the ledger go through their saved form at every chance.
inline void run_serially(task::Job& job, bool interrupt = false) {
  for (auto tasks = job.deal(); !tasks.empty(); tasks = job.deal()) {
    std::vector<task::Bytes> results;
    for (const task::Task& task : tasks) {
      auto worker = job.open(task.state);
      while (worker->advance()) {
        if (interrupt) worker = job.open(worker->save());
      }
      results.push_back(worker->save());
    }
    job.collect(results);
    if (interrupt) job.load(job.save());
  }
}

}  // namespace qdos::testing
