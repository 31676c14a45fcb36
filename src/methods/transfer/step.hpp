// The summing out of one spin, in place in an array.
//
// The array has an entry for each state of the open spins: each has a bit of the index, set where
// it is down. Where inversion holds, one of them is the *reference*. It has no bit, and is up; the
// entry for a state in which it is down is that of the inverted state.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "methods/transfer/graph.hpp"

namespace qdos::methods::transfer {

/// Where a row of a step reads and writes.
struct Route {
  std::size_t own_bit = 0;    ///< That of the summed spin, if it has one.
  std::size_t top_bit = 0;    ///< Of the array. In the number of a row, `own_bit` stands for it.
  std::size_t to_down = 0;    ///< XOR from the entry with the spin up to that with it down.
  std::size_t to_second = 0;  ///< XOR from the entry with its heir up to that with it down.

  struct Entries {
    std::size_t up, down;       ///< Read.
    std::size_t first, second;  ///< Written; the second only if there is an heir.
  };

  [[nodiscard]] Entries entries(std::size_t row, bool has_heir) const {
    const std::size_t up = (row & own_bit) != 0 ? row ^ own_bit ^ top_bit : row;
    return {up, up ^ to_down, has_heir ? up : row, up ^ to_second};
  }
};

/// Sums out one spin, with its field and its bonds to the spins that are left. Of the neighbours
/// that open, the last is its *heir*, and takes its place. For the others, the array is first
/// repeated from `size_before` to `size` entries. Then each row, in rising order, makes an entry,
/// or one for each state of the heir, from the two in which the spin is up and down.
struct Step {
  int spin = 0;
  std::size_t size_before = 0;
  std::size_t size = 0;
  std::size_t rows = 0;
  Route route{};
  bool has_heir = false;
  bool inverts = false;  ///< The spin is the reference: `down` and `second` are of inverted states.

  /// With the spin up, the penalty of the step's terms is the block_penalty() of the row's block,
  /// plus the row's own from here, plus `turn` if the heir is down.
  std::vector<model::Energy> within_block{};
  std::vector<model::Energy> block_slopes{};  ///< For each bit of the block's number.
  model::Energy turn = 0;
  model::Energy total = 0;  ///< The penalties with the spin up and down add up to this.

  /// What is open after the step.
  std::vector<int> by_bit{};
  std::optional<int> reference{};

  /// Blocks are counted through all chunks.
  [[nodiscard]] model::Energy block_penalty(std::size_t block) const;
  [[nodiscard]] std::size_t size_after() const { return std::size_t{1} << by_bit.size(); }
};

/// What a step does before its rows, to an array whose entries take up `terms` places each.
void repeat_entries(const Step& step, std::size_t terms, auto* array) {
  for (std::size_t size = step.size_before; size < step.size; size *= 2) {
    std::copy_n(array, size * terms, array + size * terms);
  }
}

/// What one entry is made from: those with the spin up and down, and what the step adds to each.
template <class Value>
struct Branches {
  std::size_t entry = 0;
  Value up;
  Value down;
  model::Energy up_penalty = 0;
  model::Energy down_penalty = 0;
  bool inverted = false;  ///< The entry is that of the inverted state.
};

/// Takes a whole step on an array of single values, each of which `join` makes from its Branches.
template <class Value>
void for_each_entry(const Step& step, Value* array, const auto& join) {
  repeat_entries(step, 1, array);
  for (std::size_t row = 0, block = 0; row < step.rows; ++block) {
    const model::Energy shared = step.block_penalty(block);
    for (const model::Energy own : step.within_block) {
      const auto [up, down, first, second] = step.route.entries(row++, step.has_heir);
      Branches<Value> branches{first, array[up], array[down], shared + own,
                               step.total - shared - own};
      array[first] = join(branches);
      if (!step.has_heir || second == first) continue;
      branches.entry = second;
      branches.up_penalty += step.turn;
      branches.down_penalty -= step.turn;
      branches.inverted = step.inverts;
      array[second] = join(branches);
    }
  }
}

/// Follows the open spins from step to step.
class Layout {
 public:
  /// `inversion` halves the array, and needs a graph without fields.
  Layout(const Graph& graph, bool inversion)
      : graph_(graph), inversion_(inversion), summed_(graph.spins()) {}

  [[nodiscard]] const std::vector<int>& by_bit() const { return by_bit_; }
  [[nodiscard]] std::optional<int> reference() const { return reference_; }

  Step sum_out(int spin);

  /// The steps until release() work on a *chunk*: the entries that agree in the bits of `mask`.
  /// They must sum out neither a spin of those bits nor the reference.
  void hold(std::size_t mask);
  /// The held spins get their bits back, which must still lie within the array.
  void release();

 private:
  [[nodiscard]] std::size_t size() const { return std::size_t{1} << by_bit_.size(); }
  std::optional<int> open_neighbours(int spin);
  std::vector<int> vacate(Step& step, std::optional<int> heir);
  void set_penalties(Step& step, std::vector<int> by_row_bit, std::optional<int> heir) const;

  const Graph& graph_;
  bool inversion_;
  std::vector<bool> summed_;
  std::vector<int> by_bit_;
  std::optional<int> reference_;
  std::size_t held_mask_ = 0;
  std::vector<int> held_;
};

}  // namespace qdos::methods::transfer
