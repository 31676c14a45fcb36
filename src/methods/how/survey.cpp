// The first look at a model. A spring of fixed stiffness, whose far end moves at a steady speed,
// pulls one state across the spectrum. The spring finds the force that each energy needs, so this
// takes no weights, and past either end it anneals the state.
#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/how/traits.hpp"
#include "methods/how/walk.hpp"

namespace qdos::methods::how {

namespace {

class SurveyWorker final : public WalkWorker {
 public:
  SurveyWorker(const model::Model& model, const Walk& walk)
      : WalkWorker(walk, Cells(model)),
        model_(model),
        cells_(model),
        state_(model, walk.walkers.at(moving).spins),
        lowest_(model::SpinState(model, walk.walkers.at(0).spins).energy()),
        highest_(model::SpinState(model, walk.walkers.at(1).spins).energy()) {
    const auto flip = static_cast<double>(model.flip_energy());
    variance_ = flip * flip / 4;
    // The strongest pull is a temperature of a twentieth of a typical flip at infinite temperature.
    const double stretch = variance_ * 20 / typical_flip(model);
    const auto middle = static_cast<double>(model.mean_energy());
    const auto bottom = static_cast<double>(model.bins().lower_edge(model.lowest_bin()));
    auto top = static_cast<double>(model.bins().lower_edge(model.highest_bin()));
    // Long-range bonds cannot nearly all be broken at once.
    if (model.dense()) top = std::min(top, middle + model.spins() * typical_flip(model) / 2);
    if (!model.ground_known()) path_.push_back(middle);
    path_.push_back(bottom - (model.ground_known() ? 0 : stretch));
    path_.push_back(mirrored(model) ? middle + flip : top + stretch);
  }

 private:
  static constexpr std::size_t moving = 2;

  /// Where the spring's far end is after a share of the walk.
  [[nodiscard]] double pull_at(double share) const {
    const double legs = share * static_cast<double>(path_.size() - 1);
    const auto leg = static_cast<std::size_t>(legs);
    return std::lerp(path_[leg], path_[leg + 1], legs - static_cast<double>(leg));
  }

  void run(Walk& walk, std::int64_t end, Tally& tally) override {
    for (std::int64_t step = walk.position; step < end; ++step) {
      const int cell = cells_.of(state_.energy());
      take_snapshot(state_, cells_, cell, tally.row(cell));
      const double pull = pull_at(static_cast<double>(step) / static_cast<double>(walk.steps));
      for (std::int64_t attempt = 0; attempt < walk.attempts_per_step; ++attempt) {
        const int site = walk.random.below(model_.spins());
        const auto change = static_cast<double>(state_.flip_change(site));
        const double stretch = static_cast<double>(state_.energy()) + change / 2 - pull;
        if (walk.random.accept(-change * stretch / variance_)) state_.flip(site);
      }
      if (state_.energy() < lowest_) walk.walkers[0].spins = state_.pack();
      if (state_.energy() > highest_) walk.walkers[1].spins = state_.pack();
      lowest_ = std::min(lowest_, state_.energy());
      highest_ = std::max(highest_, state_.energy());
    }
    walk.walkers[moving].spins = state_.pack();
  }

  const model::Model& model_;
  Cells cells_;
  model::SpinState state_;
  model::Energy lowest_;
  model::Energy highest_;
  double variance_;
  std::vector<double> path_;
};

}  // namespace

std::unique_ptr<task::Worker> open_survey(const model::Model& model, const Walk& walk) {
  return std::make_unique<SurveyWorker>(model, walk);
}

}  // namespace qdos::methods::how
