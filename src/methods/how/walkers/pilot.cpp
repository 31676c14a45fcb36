#include "methods/how/walkers/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::methods::how {

namespace {

/// Of a stage. The first third of them is not measured.
constexpr double pilot_sweeps = 18;
constexpr double least_stage_steps = 6;
constexpr double least_stage_cost = 5e-4;
/// In standard deviations of the energy, from one stage to the next.
constexpr double pilot_stride = 0.7;
/// A stage that has gone further, as across a transition, is made again with half the step in β.
constexpr double most_pilot_stride = 2.5;

class PilotWorker final : public task::Worker {
 public:
  PilotWorker(const model::Model& model, const WalkerKind& kind, Pilot pilot)
      : model_(model), kind_(kind), pilot_(std::move(pilot)), grid_(model) {
    if (!pilot_.stages.empty()) return;
    pilot_.members = random_members(kind, kind.traits().width, pilot_.random);
    begin_stage(0);
  }

  bool advance() override {
    for (const double end = pilot_.cost + piece_cost; !pilot_.done && pilot_.cost < end;) {
      walk_until(end);
    }
    return !pilot_.done;
  }

  [[nodiscard]] double fraction() const override {
    const double whole = std::min(pilot_.depth, model_.ln_states());
    const double fall = pilot_.stages.size() < 2 ? 0 : pilot_.stages.end()[-2].fall;
    return pilot_.done ? 1 : std::clamp(fall / whole, 0.0, 0.99);
  }

  [[nodiscard]] task::Bytes save() const override { return task::pack(pilot_); }

 private:
  void begin_stage(double beta) {
    pilot_.stages.push_back({beta});
    pilot_.step = 0;
    pilot_.members_before = pilot_.members;
    pilot_.energies.assign(pilot_.members.size(), {});
  }

  /// Stops at the end of the stage, or at this cost.
  void walk_until(double cost) {
    Pilot::Stage& stage = pilot_.stages.back();
    const Pace pace = kind_.pace(
        {.beta = stage.beta,
         .activity = pilot_.stages.size() < 2 ? Activity{} : pilot_.stages.end()[-2].activity});
    if (std::exchange(width_, pace.width) != pace.width) walkers_ = kind_.walkers(grid_, {}, pace);
    pilot_.members.resize(pace.width, pilot_.members[0]);
    walkers_->prepare(Weights(stage.beta, pilot_.members[0].energy), pace, pilot_.random);
    walkers_->load(pilot_.members);
    const double step_cost = pace.step_cost * pace.width;
    const auto steps = static_cast<std::int64_t>(
        std::max({least_stage_steps, pilot_sweeps * pace.sweep, least_stage_cost / step_cost}));
    for (; pilot_.cost < cost && pilot_.step < steps; ++pilot_.step) {
      pilot_.cost += step_cost;
      walkers_->step(pilot_.clock++, pilot_.random, stage.activity);
      const std::span<const Snapshot> snapshots = walkers_->observe(stage.activity);
      pilot_.ends.notice(snapshots, *walkers_);
      for (std::size_t k = 0; k < snapshots.size(); ++k) {
        Energy& start = pilot_.members[k].energy;
        if (3 * pilot_.step < steps) {
          start = snapshots[k].energy;
        } else {
          pilot_.energies[k].add(static_cast<double>(snapshots[k].energy - start));
        }
      }
    }
    walkers_->store(pilot_.members);
    if (pilot_.step == steps) end_stage();
  }

  void end_stage() {
    const Energy origin = pilot_.members[0].energy;
    const auto count = static_cast<double>(pilot_.members.size());
    double mean = 0;
    double variance = 0;
    for (std::size_t k = 0; k < pilot_.members.size(); ++k) {
      const Series& own = pilot_.energies[k];
      mean += (static_cast<double>(pilot_.members[k].energy - origin) + own.mean()) / count;
      variance += std::max(0.0, own.squares - own.sum * own.mean()) / (own.count - 1) / count;
    }
    Pilot::Stage& stage = pilot_.stages.back();
    stage.energy = origin + std::llround(mean);
    // A slow walker understates the variance, so the steps in β may only grow gradually.
    double rise = 1 / static_cast<double>(model_.flip_energy());
    if (pilot_.stages.size() > 1) {
      const Pilot::Stage& last = pilot_.stages.end()[-2];
      if ((stage.beta - last.beta) * static_cast<double>(last.energy - stage.energy) >
          most_pilot_stride * most_pilot_stride) {
        const double halfway = (last.beta + stage.beta) / 2;
        pilot_.stages.pop_back();
        pilot_.members = pilot_.members_before;
        return begin_stage(halfway);
      }
      stage.fall = last.fall +
                   (last.beta + stage.beta) / 2 * static_cast<double>(last.energy - stage.energy);
      rise = 2 * std::abs(stage.beta - last.beta);
    }
    if (variance > 0) rise = std::min(rise, pilot_stride / std::sqrt(variance));

    pilot_.frozen_stages = variance > 0 ? 0 : pilot_.frozen_stages + 1;
    constexpr int frozen_for_good = 3;
    constexpr double coldest = 64;  // A whole unit of energy is then out of reach.
    pilot_.done = pilot_.frozen_stages == frozen_for_good || stage.fall > pilot_.depth ||
                  std::abs(stage.beta) > coldest;
    if (!pilot_.done) begin_stage(stage.beta + pilot_.direction * rise);
  }

  const model::Model& model_;
  const WalkerKind& kind_;
  Pilot pilot_;
  Grid grid_;
  std::unique_ptr<Walkers> walkers_;
  int width_ = 0;
};

}  // namespace

std::unique_ptr<task::Worker> open_pilot(const model::Model& model, const WalkerKind& kind,
                                         Pilot pilot) {
  return std::make_unique<PilotWorker>(model, kind, std::move(pilot));
}

}  // namespace qdos::methods::how
