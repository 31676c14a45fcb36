#include "methods/enumerate/cold_slice.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "methods/enumerate/high_part.hpp"
#include "methods/enumerate/selection.hpp"

namespace qdos::methods::enumerate {

namespace {

/// Skips states by lower bounds on their energy: from the high part alone, then with its bonds to
/// the low part, then with the second half of the low part.
class ColdWorker final : public task::Worker {
 public:
  ColdWorker(const Cells& cells, const StateSpace& space, ColdSlice slice)
      : space_(space),
        slice_(std::move(slice)),
        tally_(cells, searching() ? ColdZone{} : slice_.zone),
        selection_(space) {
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
    if (sector.floor_of(high) >= end) return;
    if (!selection_.admits(sector, high)) return;
    const model::Energy within = space_.high_energy(sector, high);
    if (within + sector.cross_floor + sector.low_floor >= end) return;
    if (high_part_.couple(space_, sector, high, within) + sector.low_floor >= end) return;
    high_part_.tabulate(sector);
    const Rows rows = sector.row_floors.empty() ? ~Rows() : rows_below(sector, end);
    if (rows.none()) return;
    for (const Batch& batch : selection_.batches(rows)) sift(sector, high, batch);
  }

  [[nodiscard]] Rows rows_below(const Sector& sector, model::Energy end) const {
    const std::size_t length = sector.groups[0].patterns.size() / sector.row_floors.size();
    const model::Energy first_half = std::ranges::min(std::span(high_part_.half(0)).first(length));
    Rows rows;
    for (std::size_t row = 0; row < sector.row_floors.size(); ++row) {
      if (first_half + high_part_.half(1)[row] + sector.row_floors[row] < end) rows.set(row);
    }
    return rows;
  }

  void sift(const Sector& sector, std::uint64_t high, const Batch& batch) {
    const int magnetization = space_.high_magnetization(sector, high);
    const std::uint64_t weight = space_.weights()[batch.weight_class];
    model::Energy end = slice_.zone.end;
    for (const std::uint16_t pick : batch.picks) {
      const LowPattern& low = batch.patterns[pick];
      const model::Energy energy = high_part_.energy(low);
      if (energy >= end) [[likely]]
        continue;
      if (searching()) {
        slice_.zone.end = end = energy;
        slice_.lowest_state = space_.state_of(sector, high | low.word());
      } else {
        tally_.add(energy, weight, magnetization + low.magnetization);
      }
    }
  }

  const StateSpace& space_;
  ColdSlice slice_;
  ColdTally tally_;
  Selection selection_;
  HighPart high_part_;
};

}  // namespace

std::unique_ptr<task::Worker> open_cold_slice(const Cells& cells, const StateSpace& space,
                                              ColdSlice slice) {
  return std::make_unique<ColdWorker>(cells, space, std::move(slice));
}

}  // namespace qdos::methods::enumerate
