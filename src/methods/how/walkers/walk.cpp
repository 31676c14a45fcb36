#include "methods/how/walkers/walk.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::methods::how {

namespace {

constexpr double piece_cost = 0.02;

/// How many times all walkers can do something of this cost in a piece.
std::int64_t times_in_piece(const Walk& walk, double Pace::*cost) {
  double sum = 0;
  for (const Walker& walker : walk.walkers) sum += walker.pace.*cost;
  return static_cast<std::int64_t>(std::ceil(piece_cost / sum));
}

}  // namespace

WalkWorker::WalkWorker(const model::Model& model, Walk walk)
    : walk_(std::move(walk)),
      grid_(model, walk_.layout),
      tally_(walk_.cells.first, walk_.cells.last, grid_.reach(), walk_.tally) {
  for (Walker& walker : walk_.walkers) {
    if (!walker.spins.empty()) continue;
    walker.spins = model::pack_spins(model.spins(), [&](int) { return walk_.random.below(2); });
  }
}

bool WalkWorker::advance() {
  if (walk_.placings > 0) {
    const auto count = static_cast<int>(
        std::min<std::int64_t>(walk_.placings, times_in_piece(walk_, &Pace::placing_cost)));
    place(walk_, count);
    walk_.placings -= count;
    return true;
  }
  if (walk_.position >= walk_.steps) return false;
  const std::int64_t end =
      std::min(walk_.steps, walk_.position + times_in_piece(walk_, &Pace::step_cost));
  run(walk_, end, tally_);
  walk_.position = end;
  return end < walk_.steps;
}

double WalkWorker::fraction() const {
  return std::max(0.0, static_cast<double>(walk_.position) / static_cast<double>(walk_.steps));
}

task::Bytes WalkWorker::save() const {
  Walk walk = walk_;
  walk.tally = tally_.pack();
  return task::pack(walk);
}

}  // namespace qdos::methods::how
