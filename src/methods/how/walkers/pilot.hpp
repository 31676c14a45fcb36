// The first look at a model: simulated annealing from random spins, which finds its own
// temperatures.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/how/walkers/kind.hpp"
#include "task/job.hpp"

namespace qdos::methods::how {

/// The first byte of a task.
enum class TaskKind : std::uint8_t { pilot, pass };

/// A task stops for the driver after about this cost.
constexpr double piece_cost = 0.02;

/// Sums over a series of numbers.
struct Series {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(double value) {
    count += 1;
    sum += value;
    squares += value * value;
  }
  [[nodiscard]] double mean() const { return sum / count; }
  static void fields(auto& archive, auto& self) { archive(self.count, self.sum, self.squares); }
};

struct Pilot {
  struct Stage {
    double beta = 0;
    Energy energy = 0;  ///< The mean one.
    double fall = 0;    ///< Of the entropy since β = 0.
    Activity activity{};

    static void fields(auto& archive, auto& self) {
      archive(self.beta, self.energy, self.fall, self.activity);
    }
  };

  TaskKind kind = TaskKind::pilot;
  int direction = 1;  ///< The sign of its β.
  double depth = 0;   ///< It ends when the entropy has fallen so far, or the walkers are frozen.
  task::Random random{};
  Ends ends{};
  double cost = 0;  ///< So far.

  std::vector<Stage> stages{};  ///< The last is under way, unless it is `done`.
  bool done = false;
  std::int64_t clock = 0;
  std::int64_t step = 0;
  int frozen_stages = 0;
  std::vector<Member> members{};
  std::vector<Member> members_before{};  ///< As the stage began.
  std::vector<Series> energies{};        ///< By member, from its energy as the stage began.

  static void fields(auto& archive, auto& self) {
    archive(self.kind, self.direction, self.depth, self.random, self.ends, self.cost, self.stages,
            self.done, self.clock, self.step, self.frozen_stages, self.members, self.members_before,
            self.energies);
  }
};

/// The model and the kind must outlive the worker.
std::unique_ptr<task::Worker> open_pilot(const model::Model& model, const WalkerKind& kind,
                                         Pilot pilot);

}  // namespace qdos::methods::how
