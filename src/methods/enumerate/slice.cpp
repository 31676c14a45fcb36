#include "methods/enumerate/slice.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "methods/cells.hpp"
#include "methods/enumerate/divider.hpp"
#include "methods/enumerate/high_part.hpp"
#include "methods/enumerate/quick_sums.hpp"

namespace qdos::methods::enumerate {

namespace {

class SliceWorker final : public task::Worker {
 public:
  SliceWorker(const model::Model& model, const StateSpace& space, Slice slice)
      : spins_(model.spins()),
        space_(space),
        cells_(model),
        origin_(cells_.lower_edge(0)),
        divider_(cells_.scale()),
        slice_(std::move(slice)),
        quick_(space.weights().size()),
        capacity_(static_cast<std::uint64_t>(
            std::min(static_cast<double>(quick_capacity), 0x1p63 / cells_.scale().width()))) {
    for (int m = -spins_; m <= spins_; ++m) one_state_.push_back(QuickSums::of(m));
  }

  bool advance() override {
    const bool more =
        space_.walk(slice_.next, slice_.stride,
                    [this](const Sector& sector, std::uint64_t high) { visit(sector, high); });
    for (std::size_t row = 0; row < quick_.size(); ++row) flush(row);
    return more;
  }

  [[nodiscard]] double fraction() const override { return space_.fraction(slice_.next); }
  [[nodiscard]] task::Bytes save() const override { return task::pack(slice_); }

 private:
  struct Row {
    std::vector<QuickSums> sums;
    std::uint64_t visits = 0;
  };

  void visit(const Sector& sector, std::uint64_t high) {
    StateSpace::batches_for(sector, high, batches_);
    if (batches_.empty()) return;
    high_part_.couple(space_, sector, high, space_.high_energy(sector, high) - origin_);
    high_part_.tabulate(sector);
    const QuickSums* by_low_m = &one_state_[spins_ + space_.high_magnetization(sector, high)];
    for (Batch batch : batches_) {
      Row& row = quick_[batch.weight_class];
      row.sums.resize(cells_.size());
      while (batch.begin != batch.end) {
        if (row.visits == capacity_) flush(batch.weight_class);
        const auto count = std::min<std::uint64_t>(batch.end - batch.begin, capacity_ - row.visits);
        if (space_.uses_inversion()) {
          tally<packing.even_words>({batch.begin, count}, by_low_m, row.sums.data());
        } else {
          tally<packing.words>({batch.begin, count}, by_low_m, row.sums.data());
        }
        batch.begin += count;
        row.visits += count;
      }
    }
  }

  template <std::size_t Words>
  void tally(std::span<const LowPattern> patterns, const QuickSums* by_low_m,
             QuickSums* sums) const {
    const Divider cell_of = divider_;
#pragma GCC unroll 4
    for (const LowPattern& low : patterns) {
      const std::uint64_t energy = high_part_.energy(low);
      const QuickSums& state = by_low_m[low.magnetization];
      QuickSums& cell = sums[cell_of(energy)];
      cell.energy += energy;
      cell.add<Words>(state);
    }
  }

  void flush(std::size_t weight_class) {
    Row& row = quick_[weight_class];
    if (std::exchange(row.visits, 0) == 0) return;
    const std::uint64_t weight = space_.weights()[weight_class];
    for (int cell = 0; cell < cells_.size(); ++cell) {
      const std::int64_t count = row.sums[cell].count();
      if (count == 0) continue;
      const QuickSums sums = std::exchange(row.sums[cell], {});
      const std::uint64_t excess =
          sums.energy - static_cast<std::uint64_t>(count) * cells_.scale().lower_edge(cell);
      Powers powers{};
      for (std::size_t k = 0; k < powers.size(); ++k) powers[k] = sums.sum(packing.moments[k]);
      slice_.sums.resize(std::max<std::size_t>(slice_.sums.size(), cell + 1));
      slice_.sums[cell].add(weight, count, static_cast<double>(excess), sums.sum(packing.abs_m),
                            powers);
    }
  }

  int spins_;
  const StateSpace& space_;
  Cells cells_;
  model::Energy origin_;
  Divider divider_;
  Slice slice_;
  std::vector<Row> quick_;  // By weight class.
  std::uint64_t capacity_;
  std::vector<QuickSums> one_state_;  // By M + N.
  std::vector<Batch> batches_;
  HighPart high_part_;
};

}  // namespace

std::unique_ptr<task::Worker> open_slice(const model::Model& model, const StateSpace& space,
                                         Slice slice) {
  return std::make_unique<SliceWorker>(model, space, std::move(slice));
}

}  // namespace qdos::methods::enumerate
