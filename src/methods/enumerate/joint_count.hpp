// The first round for a model whose levels are exact without its uniform field, if it has one. Its
// states are counted without the field, by energy and |M|. That keeps inversion, and gives every
// energy in the field exactly, however little the field splits a level.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "methods/cells.hpp"
#include "methods/enumerate/ledger.hpp"

namespace qdos::methods::enumerate {

/// As a Slice, for this round.
struct JointSlice {
  Stage stage = Stage::joining;
  std::uint64_t stride = 1;
  std::uint64_t next = 0;
  /// By cell without the field, then by |M| / 2. In the unit of ExactSums; empty at first.
  std::vector<LongSum> counts{};

  static void fields(auto& archive, auto& self) {
    archive(self.stage, self.stride, self.next, self.counts);
  }
};

class JointCount {
 public:
  /// Nothing for a model of another kind, or with too many pairs of energy and M.
  static std::optional<JointCount> of(const model::Model& model);

  [[nodiscard]] double seconds() const { return StateSpace::seconds(plain_); }
  [[nodiscard]] std::size_t slice_bytes() const { return size() * sizeof(LongSum); }

  /// This must outlive the worker.
  [[nodiscard]] std::unique_ptr<task::Worker> open(JointSlice slice) const;
  /// The sums of every cell of the model in its field, a piece for every energy, and Ω(E, M).
  [[nodiscard]] Ledger collect(const std::vector<task::Bytes>& results,
                               const model::Model& model) const;

 private:
  class Worker;

  JointCount(model::Model plain, model::Energy factor, model::Energy field);
  [[nodiscard]] const StateSpace& space() const;
  [[nodiscard]] std::size_t columns() const { return plain_.spins() / 2 + 1; }
  [[nodiscard]] std::size_t size() const { return plain_cells_.size() * columns(); }
  [[nodiscard]] std::size_t index_of(int cell, int magnetization) const;

  model::Model plain_;  // Without the field.
  Cells plain_cells_;
  model::Energy factor_;  // One unit of plain_, in those of the model in its field.
  model::Energy field_;
  mutable std::optional<StateSpace> space_;
};

}  // namespace qdos::methods::enumerate
