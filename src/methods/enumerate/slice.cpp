#include "methods/enumerate/slice.hpp"

#include <algorithm>
#include <utility>

#include "methods/cells.hpp"
#include "methods/enumerate/divider.hpp"
#include "methods/enumerate/high_part.hpp"
#include "methods/enumerate/quick_sums.hpp"
#include "methods/enumerate/selection.hpp"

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
        selection_(space),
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
    if (!selection_.admits(sector, high)) return;
    high_part_.couple(space_, sector, high, space_.high_energy(sector, high) - origin_);
    high_part_.tabulate(sector);
    const QuickSums* by_low_m = &one_state_[spins_ + space_.high_magnetization(sector, high)];
    for (Batch batch : selection_.batches()) {
      Row& row = quick_[batch.weight_class];
      row.sums.resize(cells_.size());
      for (Picks left = batch.picks; !left.empty(); left = left.subspan(batch.picks.size())) {
        if (row.visits == capacity_) flush(batch.weight_class);
        batch.picks = left.first(std::min<std::uint64_t>(left.size(), capacity_ - row.visits));
        if (space_.uses_inversion()) {
          tally<packing.even_words>(batch, by_low_m, row.sums.data());
        } else {
          tally<packing.words>(batch, by_low_m, row.sums.data());
        }
        row.visits += batch.picks.size();
      }
    }
  }

  template <std::size_t Words>
  [[gnu::noinline]] void tally(const Batch& batch, const QuickSums* by_low_m,
                               QuickSums* sums) const {
    struct Visit {
      std::uint64_t energy;
      const QuickSums* state;
      QuickSums* cell;
    };
    const Divider cell_of = divider_;
    batch.for_each(
        [&](const LowPattern& low) {
          const std::uint64_t energy = high_part_.energy(low);
          return Visit{energy, by_low_m + low.magnetization, sums + cell_of(energy)};
        },
        [](const Visit& one) {
          one.cell->energy += one.energy;
          one.cell->template add<Words>(*one.state);
        });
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
  Selection selection_;
  std::vector<Row> quick_;  // By weight class.
  std::uint64_t capacity_;
  std::vector<QuickSums> one_state_;  // By M + N.
  HighPart high_part_;
};

}  // namespace

std::unique_ptr<task::Worker> open_slice(const model::Model& model, const StateSpace& space,
                                         Slice slice) {
  return std::make_unique<SliceWorker>(model, space, std::move(slice));
}

}  // namespace qdos::methods::enumerate
