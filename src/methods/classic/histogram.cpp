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
    if (!state_) state_ = how::take_up(model_, histogram_.walker, histogram_.random);
    // The counts are looked at once a sweep.
    const int sweeps =
        1 + (1 << 20) / model_.spins() / (model_.dense() ? 1 + model_.spins() / 64 : 1);
    for (int sweep = 0; sweep < sweeps && fraction() < 1; ++sweep) this->sweep(*state_);
    histogram_.walker.spins = state_->pack();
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
        count += histogram_.sums.at(cell - histogram_.walker.first_cell).count;
      }
      fewest = std::min(fewest, count);
    }
    return fewest / least_counts;
  }

  [[nodiscard]] task::Bytes save() const override { return task::pack(histogram_); }

 private:
  void sweep(model::SpinState& state) {
    const model::Energy low = cells_.lower_edge(histogram_.walker.first_cell);
    const model::Energy high = cells_.lower_edge(histogram_.walker.last_cell() + 1);
    int waiting = 0;  // Attempts that ended in the present state, and are not yet counted.
    const auto count = [&] {
      const double times = std::exchange(waiting, 0);
      if (histogram_.attempts < 0) return;
      CellSums& sums = histogram_.sums[cells_.of(state.energy()) - histogram_.walker.first_cell];
      sums.count += times;
      sums.energy += times * model_.to_real(state.energy());
      sums.abs_m += times * std::abs(state.magnetization());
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
