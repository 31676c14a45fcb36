// Runs a job without the driver.
#pragma once

#include <vector>

#include "task/job.hpp"

namespace qdos::testing {

/// Returns false if the job was finished. With `interrupt`, every task and the ledger go through
/// their saved form at every chance.
inline bool run_round(task::Job& job, bool interrupt = false) {
  std::vector<task::Bytes> results;
  for (const task::Task& task : job.deal()) {
    auto worker = job.open(task.state);
    while (worker->advance()) {
      if (interrupt) worker = job.open(worker->save());
    }
    results.push_back(worker->save());
  }
  if (results.empty()) return false;
  job.collect(results);
  if (interrupt) job.load(job.save());
  return true;
}

inline void run_serially(task::Job& job, bool interrupt = false) {
  while (run_round(job, interrupt)) {
  }
}

}  // namespace qdos::testing
