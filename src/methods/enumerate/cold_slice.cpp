#include "methods/enumerate/cold_slice.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "methods/enumerate/high_part.hpp"

namespace qdos::methods::enumerate {

namespace {

/// Skips states by lower bounds on their energy: from the high part alone, then with its bonds to
/// the low part, then with the second half of the low part.
class ColdWorker final : public task::Worker {
 public:
  ColdWorker(const Cells& cells, const StateSpace& space, ColdSlice slice)
      : space_(space),
        slice_(std::move(slice)),
        tally_(cells, searching() ? ColdZone{} : slice_.zone) {
    for (const Piece& piece : std::exchange(slice_.pieces, {})) tally_.add(piece);
  }

  bool advance() override {
    return space_.walk(slice_.next, slice_.stride,
                       [this](const Sector& sector, std::uint64_t high) { visit(sector, high); });
  }
  [[nodiscard]] double fraction() const override { return space_.fraction(slice_.next); }
  [[nodiscard]] task::Bytes save() const override {
    ColdSlice saved = slice_;
    saved.pieces = tally_.pieces();
    return task::pack(saved);
  }

 private:
  [[nodiscard]] bool searching() const { return slice_.stage == Stage::searching; }

  void visit(const Sector& sector, std::uint64_t high) {
    const model::Energy& end = slice_.zone.end;
    if (StateSpace::floor_of(sector, high) >= end) return;
    StateSpace::batches_for(sector, high, batches_);
    if (batches_.empty()) return;
    const model::Energy within = space_.high_energy(sector, high);
    if (within + sector.cross_floor + sector.low_floor >= end) return;
    if (high_part_.couple(space_, sector, high, within) + sector.low_floor >= end) return;
    high_part_.tabulate(sector);
    if (sector.row_floors.empty()) {
      for (const Batch& batch : batches_) sift(sector, high, batch);
      return;
    }
    const Batch all = batches_.front();
    const std::size_t length = (all.end - all.begin) / sector.row_floors.size();
    const model::Energy first_half = std::ranges::min(std::span(high_part_.half(0)).first(length));
    for (std::size_t row = 0; row < sector.row_floors.size(); ++row) {
      if (first_half + high_part_.half(1)[row] + sector.row_floors[row] >= end) continue;
      sift(sector, high,
           {all.begin + row * length, all.begin + (row + 1) * length, all.weight_class});
    }
  }

  void sift(const Sector& sector, std::uint64_t high, const Batch& batch) {
    const int magnetization = space_.high_magnetization(sector, high);
    const std::uint64_t weight = space_.weights()[batch.weight_class];
    model::Energy end = slice_.zone.end;
    for (const LowPattern& low : std::span(batch.begin, batch.end)) {
      const model::Energy energy = high_part_.energy(low);
      if (energy >= end) [[likely]]
        continue;
      if (searching()) {
        slice_.zone.end = end = energy;
        slice_.lowest_state = space_.state_of(
            sector, high | std::uint64_t{low.second_half} << half_bits | low.first_half);
      } else {
        tally_.add(energy, weight, magnetization + low.magnetization);
      }
    }
  }

  const StateSpace& space_;
  ColdSlice slice_;
  ColdTally tally_;
  std::vector<Batch> batches_;
  HighPart high_part_;
};

}  // namespace

std::unique_ptr<task::Worker> open_cold_slice(const Cells& cells, const StateSpace& space,
                                              ColdSlice slice) {
  return std::make_unique<ColdWorker>(cells, space, std::move(slice));
}

}  // namespace qdos::methods::enumerate
