#include "methods/enumerate/slice.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "methods/cells.hpp"
#include "methods/enumerate/divider.hpp"
#include "methods/enumerate/high_part.hpp"

namespace qdos::methods::enumerate {

namespace {

/// The inner loop's sums: narrow and unweighted, so they are emptied into CellSums before they
/// fill.
struct QuickSums {
  std::uint64_t energy = 0;           // Wraps around; the excess over the cell's edge does not.
  std::uint64_t count_and_abs_m = 0;  // 32 bits each.
};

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
        capacity_(static_cast<std::uint64_t>(std::min(0x1p22, 0x1p63 / cells_.scale().width()))) {}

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
    high_part_.couple(space_, sector, high,
                      space_.energy_within(high, sector.low_bits, spins_) - origin_);
    high_part_.tabulate(sector);
    const int magnetization = spins_ - sector.low_bits - 2 * std::popcount(high);
    for (Batch batch : batches_) {
      Row& row = quick_[batch.weight_class];
      row.sums.resize(cells_.size());
      while (batch.begin != batch.end) {
        if (row.visits == capacity_) flush(batch.weight_class);
        const auto count = std::min<std::uint64_t>(batch.end - batch.begin, capacity_ - row.visits);
        tally({batch.begin, count}, magnetization, row.sums.data());
        batch.begin += count;
        row.visits += count;
      }
    }
  }

  void tally(std::span<const LowPattern> patterns, int magnetization, QuickSums* sums) const {
    const Divider cell_of = divider_;
#pragma GCC unroll 4
    for (const LowPattern& low : patterns) {
      const std::uint64_t energy = high_part_.energy(low);
      const std::uint64_t abs_m = std::abs(magnetization + low.magnetization);
      QuickSums& cell = sums[cell_of(energy)];
      cell.energy += energy;
      cell.count_and_abs_m += abs_m + (std::uint64_t{1} << 32);
    }
  }

  void flush(std::size_t weight_class) {
    Row& row = quick_[weight_class];
    if (std::exchange(row.visits, 0) == 0) return;
    const std::uint64_t weight = space_.weights()[weight_class];
    for (int cell = 0; cell < cells_.size(); ++cell) {
      const QuickSums sums = std::exchange(row.sums[cell], {});
      const std::uint64_t count = sums.count_and_abs_m >> 32;
      if (count == 0) continue;
      const std::uint64_t excess = sums.energy - count * cells_.scale().lower_edge(cell);
      slice_.sums.resize(std::max<std::size_t>(slice_.sums.size(), cell + 1));
      slice_.sums[cell].add(
          static_cast<__uint128_t>(count) * weight,
          static_cast<double>(excess) * static_cast<double>(weight),
          static_cast<std::uint32_t>(sums.count_and_abs_m) * static_cast<double>(weight));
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
  std::vector<Batch> batches_;
  HighPart high_part_;
};

}  // namespace

std::unique_ptr<task::Worker> open_slice(const model::Model& model, const StateSpace& space,
                                         Slice slice) {
  return std::make_unique<SliceWorker>(model, space, std::move(slice));
}

}  // namespace qdos::methods::enumerate
