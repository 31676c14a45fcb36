// A sleep for threads that must end as soon as they are asked to.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>

namespace qdos::parallel {

/// Sleeps for that time, or returns true as soon as a stop is requested.
inline bool stopped_within(const std::stop_token& stop, std::chrono::duration<double> time) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any sleeper;
  return sleeper.wait_for(lock, stop, time, [&] { return stop.stop_requested(); });
}

}  // namespace qdos::parallel
