#include "parallel/block_runner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::parallel {

BlockRunner::BlockRunner(const task::Job& job, Block block) : job_(job), block_(std::move(block)) {
  skip_finished();
}

void BlockRunner::skip_finished() {
  while (next_ < block_.size() && block_[next_].fraction == 1) ++next_;
}

void BlockRunner::work_for(std::chrono::steady_clock::duration time) {
  const auto end = std::chrono::steady_clock::now() + time;
  try {
    while (busy()) {
      RoundTask& task = block_[next_];
      if (!worker_) worker_ = job_.open(task.state);
      if (!worker_->advance()) {
        task.state = worker_->save();
        task.fraction = 1;
        worker_.reset();
        skip_finished();
      }
      if (std::chrono::steady_clock::now() >= end) break;
    }
    if (worker_) block_[next_].fraction = std::min(std::nextafter(1.0, 0.0), worker_->fraction());
  } catch (const std::exception&) {
    failure_ = std::current_exception();
  }
}

Block& BlockRunner::block() {
  if (failed()) std::rethrow_exception(failure_);
  if (worker_) block_[next_].state = worker_->save();
  return block_;
}

}  // namespace qdos::parallel
