// The tasks that take the sum at the points of the grid.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/transfer/recipe.hpp"
#include "methods/transfer/task_kind.hpp"
#include "methods/transfer/workspace.hpp"
#include "task/job.hpp"

namespace qdos::methods::transfer {

/// Neighbouring passes.
///
/// An array can take gigabytes on every rank, and a pass takes minutes at most. So a checkpoint
/// leaves the array out, and the pass starts again. Only a pass that has started again saves its
/// array, so that a run gets on however often it is stopped.
struct Passes {
  TaskKind kind = TaskKind::passes;
  Magnetization kept = Magnetization::none;
  std::uint64_t next = 0;
  std::uint64_t end = 0;
  std::vector<Lanes> sums{};  ///< Grid::terms() for each pass that is done.
  bool started_again = false;
  Position position{};
  task::Bytes array{};

  static void fields(auto& archive, auto& self) {
    archive(self.kind, self.kept, self.next, self.end, self.sums, self.started_again, self.position,
            self.array);
  }
};

/// The worker borrows `spare`, since fresh memory can cost as much as a pass.
std::unique_ptr<task::Worker> open_passes(const Recipe& recipe, Passes passes, Workspace& spare);

}  // namespace qdos::methods::transfer
