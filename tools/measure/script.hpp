// What a run asks of the ranks, without its physics: the times and sizes of its rounds.
#pragma once

#include <numeric>
#include <vector>

#include "parallel/world.hpp"

namespace qdos::measure {

struct Round {
  std::vector<double> seconds{};  ///< By task.
  double task_bytes = 0;          ///< These three are totals.
  double result_bytes = 0;
  double pooled_bytes = 0;
  double pooling_seconds_per_byte = 0;
  double turn_seconds = 0;  ///< To deal it and to collect it.

  [[nodiscard]] double work() const { return std::reduce(seconds.begin(), seconds.end()); }

  static void fields(auto& archive, auto& self) {
    archive(self.seconds, self.task_bytes, self.result_bytes, self.pooled_bytes,
            self.pooling_seconds_per_byte, self.turn_seconds);
  }
};

using Script = std::vector<Round>;

/// The wall time of so many runs, which take the scripts in turn, under the rules of
/// src/parallel/desk.cpp for ranks of equal speed.
double simulate(const std::vector<Script>& scripts, int runs, int ranks);

/// Collective. That time under the driver itself, with tasks that sleep and so need no cores. Their
/// results are not pooled.
double replay(const parallel::World& world, const std::vector<Script>& scripts, int runs);

}  // namespace qdos::measure
