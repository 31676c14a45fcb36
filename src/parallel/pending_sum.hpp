// A sum over all ranks that goes on in the background.
#pragma once

#include <mpi.h>

#include <vector>

#include "parallel/watchdog.hpp"
#include "parallel/world.hpp"

namespace qdos::parallel {

/// Collective. It must be ready before it is destroyed.
class PendingSum {
 public:
  PendingSum(const World& world, std::vector<double> terms);
  PendingSum(const PendingSum&) = delete;
  PendingSum& operator=(const PendingSum&) = delete;
  ~PendingSum() = default;

  /// Never waits.
  bool ready();
  /// Sleeps until the sums are ready, where MPI's own wait would keep a core busy.
  const std::vector<double>& wait();

 private:
  Waiting waiting_;
  std::vector<double> sums_;
  MPI_Request request_ = MPI_REQUEST_NULL;
};

}  // namespace qdos::parallel
