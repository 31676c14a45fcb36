#include "parallel/round.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace qdos::parallel {

// Stretches that were condensed lie within one another, or apart.
Block furthest(Block copies) {
  std::ranges::stable_sort(copies, {}, [](const RoundTask& task) {
    return std::tuple(task.place.first, ~task.place.count, task.place.piece, -task.fraction);
  });
  Block round;
  for (RoundTask& task : copies) {
    if (!round.empty()) {
      const auto [first, count, piece] = round.back().place;
      if (task.place.first < first + count && task.place != Place{first, count, piece + 1})
        continue;
    }
    round.push_back(std::move(task));
  }
  if (std::ranges::count(round, 0.0, &RoundTask::fraction) == std::ssize(round)) round.clear();
  return round;
}

BlockCost cost_of(const Block& block) {
  BlockCost cost;
  for (const RoundTask& task : block) {
    cost.total += task.cost;
    cost.done += task.cost * task.fraction;
  }
  return cost;
}

task::Progress progress_within(task::Progress between_rounds, BlockCost round) {
  between_rounds.cost_done += round.done;
  between_rounds.cost_left =
      std::max(0.0, std::max(between_rounds.cost_left, round.total) - round.done);
  return between_rounds;
}

}  // namespace qdos::parallel
