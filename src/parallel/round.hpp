// The tasks of a round under way.
#pragma once

#include <cstdint>
#include <vector>

#include "task/job.hpp"

namespace qdos::parallel {

/// Which of the tasks that were dealt a state stands for. The results of several neighbours may
/// have been condensed into fewer pieces.
struct Place {
  std::uint32_t first = 0;
  std::uint32_t count = 1;
  std::uint32_t piece = 0;

  friend bool operator==(const Place&, const Place&) = default;
  static void fields(auto& archive, auto& self) { archive(self.first, self.count, self.piece); }
};

struct RoundTask {
  task::Bytes state;
  double cost = 0;      ///< As dealt.
  double fraction = 0;  ///< Share done; 1 exactly when the task is finished.
  Place place{};

  static void fields(auto& archive, auto& self) {
    archive(self.state, self.cost, self.fraction, self.place);
  }
};

using Block = std::vector<RoundTask>;

/// The round in the order it was dealt, from what several ranks have of it: of each task, the copy
/// that has come furthest. Empty if none has begun.
Block furthest(Block copies);

struct BlockCost {
  double total = 0;
  double done = 0;
};
BlockCost cost_of(const Block& block);

/// The job's progress, with the finished part of the round under way counted as done.
task::Progress progress_within(task::Progress between_rounds, BlockCost round);

}  // namespace qdos::parallel
