#include "methods/enumerate/slice.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "methods/cells.hpp"

namespace qdos::methods::enumerate {

namespace {

/// floor(energy × count / span) by one multiplication; exact for energy < 2^63 / count.
class Divider {
 public:
  explicit Divider(const model::EnergyBins& bins) {
    const auto scaled = [&](int shift) {
      return ((static_cast<__uint128_t>(bins.count()) << (64 + shift)) - 1) / bins.span() + 1;
    };
    while (scaled(shift_ + 1) >> 64 == 0) ++shift_;
    multiplier_ = static_cast<std::uint64_t>(scaled(shift_));
  }
  std::uint64_t operator()(std::uint64_t energy) const {
    return static_cast<std::uint64_t>(static_cast<__uint128_t>(energy) * multiplier_ >> 64) >>
           shift_;
  }

 private:
  std::uint64_t multiplier_ = 0;
  int shift_ = 0;
};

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
        capacity_(static_cast<std::uint64_t>(std::min(0x1p22, 0x1p63 / cells_.scale().width()))) {
    for (const Sector& sector : space.sectors()) end_ += std::uint64_t{1} << sector.free_bits;
  }

  bool advance() override {
    constexpr std::uint64_t high_parts_at_once = 4096;
    const std::uint64_t stop = std::min(end_, slice_.next + high_parts_at_once * slice_.stride);
    std::uint64_t start = 0;
    for (const Sector& sector : space_.sectors()) {
      const std::uint64_t end = start + (std::uint64_t{1} << sector.free_bits);
      for (; slice_.next < std::min(stop, end); slice_.next += slice_.stride) {
        visit(sector, StateSpace::high_part(sector, slice_.next - start));
      }
      start = end;
    }
    for (std::size_t row = 0; row < quick_.size(); ++row) flush(row);
    return slice_.next < end_;
  }

  [[nodiscard]] double fraction() const override {
    return std::min(1.0, static_cast<double>(slice_.next) / static_cast<double>(end_));
  }
  [[nodiscard]] task::Bytes save() const override { return task::pack(slice_); }

 private:
  struct Row {
    std::vector<QuickSums> sums;
    std::uint64_t visits = 0;
  };
  using HalfTable = std::array<model::Energy, 1U << half_bits>;

  /// For each half of the low part, the energy that its patterns add to a fixed high part.
  void tabulate(const Sector& sector, std::uint64_t high) {
    halves_[0][0] = space_.energy_within(high, sector.low_bits, spins_) - origin_;
    for (int i = 0; i < sector.low_bits; ++i) {
      model::Energy if_up = 0;
      model::Energy both = 0;
      for (int j = sector.low_bits; j < spins_; ++j) {
        both += space_.broken(i, j);
        if_up += space_.broken(i, j) & -static_cast<model::Energy>(high >> j & 1U);
      }
      halves_[0][0] += if_up;
      steps_[i] = both - 2 * if_up;
    }
    for (int i = 0; i < sector.low_bits; ++i) {
      HalfTable& half = halves_[i / half_bits];
      const int filled = 1 << i % half_bits;
      for (int word = 0; word < filled; ++word) half[filled + word] = half[word] + steps_[i];
    }
  }

  void visit(const Sector& sector, std::uint64_t high) {
    StateSpace::batches_for(sector, high, batches_);
    if (batches_.empty()) return;
    tabulate(sector, high);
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
      const std::uint64_t energy =
          low.energy + halves_[0][low.first_half] + halves_[1][low.second_half];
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
  std::uint64_t end_ = 0;
  std::vector<Batch> batches_;
  std::array<model::Energy, std::size_t{2} * half_bits> steps_{};
  std::array<HalfTable, 2> halves_{};
};

}  // namespace

std::unique_ptr<task::Worker> open_slice(const model::Model& model, const StateSpace& space,
                                         Slice slice) {
  return std::make_unique<SliceWorker>(model, space, std::move(slice));
}

}  // namespace qdos::methods::enumerate
