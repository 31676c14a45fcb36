#include "methods/classic/histogram.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

namespace qdos::methods::classic {

namespace {

class HistogramWorker final : public task::Worker {
 public:
  HistogramWorker(const model::Model& model, Histogram histogram)
      : model_(model), cells_(model), histogram_(std::move(histogram)) {}

  bool advance() override {
    if (fraction() == 1) return false;
    if (!state_) state_ = take_up();
    // The counts are looked at once a sweep.
    const int sweeps =
        1 + (1 << 20) / model_.spins() / (model_.dense() ? 1 + model_.spins() / 64 : 1);
    for (int sweep = 0; sweep < sweeps && fraction() < 1; ++sweep) this->sweep(*state_);
    histogram_.spins = state_->pack();
    if (static_cast<double>(histogram_.attempts) > 1e8 + 100 * histogram_.expected_attempts) {
      throw std::runtime_error(fmt::format(
          "the classic window of bins {} to {} does not connect: single flips inside it do not "
          "reach all of its bins; use method.variant: tuned",
          histogram_.window.walls.first, histogram_.window.walls.last));
    }
    return fraction() < 1;
  }

  [[nodiscard]] double fraction() const override {
    double fewest = least_counts;
    for (const int bin : histogram_.window.bins) {
      double count = 0;
      for (int cell = cells_.first_of(bin); cell < cells_.first_of(bin + 1); ++cell) {
        count += histogram_.sums.at(cell - histogram_.first_cell).count;
      }
      fewest = std::min(fewest, count);
    }
    return fewest / least_counts;
  }

  [[nodiscard]] task::Bytes save() const override { return task::pack(histogram_); }

 private:
  /// The walker's state, first brought into its window if it is unplaced. That way leads from an
  /// end of the spectrum toward the middle, where states are more plentiful, so it is never
  /// blocked.
  model::SpinState take_up() {
    model::SpinState state(model_, histogram_.spins);
    if (!std::exchange(histogram_.unplaced, false)) return state;

    task::Random& random = histogram_.random;
    const model::Energy low = cells_.lower_edge(histogram_.first_cell);
    const model::Energy high = cells_.lower_edge(histogram_.last_cell() + 1);
    const model::Energy target = cells_.lower_edge(
        histogram_.first_cell + random.below(static_cast<int>(histogram_.sums.size())));
    const int direction = state.energy() < target ? 1 : -1;
    const auto inside = [&] { return low <= state.energy() && state.energy() < high; };
    // The target only spreads the replicas over the window, and may be out of reach.
    const std::int64_t patience = 8 * std::int64_t{model_.spins()};
    for (std::int64_t attempt = 0; !inside() || attempt < patience; ++attempt) {
      if (inside() && direction * (target - state.energy()) <= 0) break;
      if (attempt > 1000 * patience)
        throw std::runtime_error("a walker could not reach its window");
      const int site = random.below(model_.spins());
      const model::Energy energy = state.energy() + state.flip_change(site);
      const bool onward = direction * state.flip_change(site) > 0 || attempt > patience;
      if (onward && (direction > 0 ? energy < high : energy >= low)) state.flip(site);
    }
    return state;
  }

  void sweep(model::SpinState& state) {
    const model::Energy low = cells_.lower_edge(histogram_.first_cell);
    const model::Energy high = cells_.lower_edge(histogram_.last_cell() + 1);
    int waiting = 0;  // Attempts that ended in the present state, and are not yet counted.
    const auto count = [&] {
      const double times = std::exchange(waiting, 0);
      if (histogram_.attempts < 0) return;
      histogram_.sums[cells_.of(state.energy()) - histogram_.first_cell].add(
          {1, model_.to_real(state.energy()), levels::Reading::of(state.magnetization())}, times);
    };
    for (int attempt = 0; attempt < model_.spins(); ++attempt, ++waiting) {
      const int site = histogram_.random.below(model_.spins());
      const model::Energy energy = state.energy() + state.flip_change(site);
      if (energy < low || energy >= high) continue;
      count();
      state.flip(site);
    }
    count();
    histogram_.attempts += model_.spins();
  }

  const model::Model& model_;
  Cells cells_;
  Histogram histogram_;
  std::optional<model::SpinState> state_;
};

}  // namespace

std::unique_ptr<task::Worker> open_histogram(const model::Model& model, Histogram histogram) {
  return std::make_unique<HistogramWorker>(model, std::move(histogram));
}

}  // namespace qdos::methods::classic
