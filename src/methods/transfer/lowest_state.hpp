// The task that finds a ground state: the same sweep, with the least penalty in place of the sum.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/transfer/sweep.hpp"
#include "methods/transfer/task_kind.hpp"
#include "task/job.hpp"

namespace qdos::methods::transfer {

struct Search {
  TaskKind kind = TaskKind::search;
  Position position{};
  std::vector<model::Energy> array{};
  /// For each entry of each step so far, a bit: whether the spin had better oppose the reference,
  /// or be down if there is none.
  std::vector<std::vector<std::uint64_t>> choices{};
  model::PackedSpins state{};  ///< The result. The rest is empty once it is there.

  static void fields(auto& archive, auto& self) {
    archive(self.kind, self.position, self.array, self.choices, self.state);
  }
};

std::size_t search_bytes(const Sweep& sweep);
/// In the unit of Task::cost.
double search_cost(const Sweep& sweep);

/// The sweep has no chunks.
std::unique_ptr<task::Worker> open_search(const Sweep& sweep, Search search);

}  // namespace qdos::methods::transfer
