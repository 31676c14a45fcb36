#include "parallel/pending_sum.hpp"

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

namespace qdos::parallel {

PendingSum::PendingSum(const World& world, std::vector<double> terms) : sums_(std::move(terms)) {
  if (world.size() == 1) return;
  MPI_Iallreduce(MPI_IN_PLACE, sums_.data(), static_cast<int>(sums_.size()), MPI_DOUBLE, MPI_SUM,
                 MPI_COMM_WORLD, &request_);
}

bool PendingSum::ready() {
  // A test moves the reduction on by one stage at most, and several may be waiting.
  for (int test = 0; test < 4 && request_ != MPI_REQUEST_NULL; ++test) {
    int done = 0;
    MPI_Test(&request_, &done, MPI_STATUS_IGNORE);
  }
  return request_ == MPI_REQUEST_NULL;
}

const std::vector<double>& PendingSum::wait() {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  while (!ready()) {
    // Naps grow with the wait, so they lengthen it by a quarter at most.
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
    if (waited > 100us) {
      std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 4, 1ms));
    }
  }
  return sums_;
}

}  // namespace qdos::parallel
