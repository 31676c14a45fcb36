// The cells in which `how` counts: the model's even ones, cut further where the cold end needs it.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "methods/cells.hpp"
#include "methods/how/estimator/blocks.hpp"

namespace qdos::methods::how {

using model::Energy;

/// What all walks must agree on for their tallies to add up, besides the model.
struct Layout {
  int cells_per_flip = usual_cells_per_flip;  ///< Of the even cells.
  /// Each starts a further cell. They rise, and none lies on an edge of the even cells.
  std::vector<Energy> cuts{};
  /// Of ln Ω by even cell, roughly, for each 2^slope_bits cells. Walkers may weigh the flips that
  /// they count by these, so they change only when the counts are dropped.
  std::vector<float> slopes{};
  int slope_bits = 0;
  Blocks blocks{};  ///< Only where there are no cuts.

  static void fields(auto& archive, auto& self) {
    archive(self.cells_per_flip, self.cuts, self.slopes, self.slope_bits, self.blocks);
  }
};

class Grid {
 public:
  explicit Grid(const model::Model& model, Layout layout = {})
      : even_(model, layout.cells_per_flip),
        flip_(model.flip_energy()),
        cuts_(std::move(layout.cuts)),
        blocks_(std::move(layout.blocks)) {
    for (const Energy cut : cuts_) cut_cells_.push_back(of(cut));
  }

  [[nodiscard]] const Cells& even() const { return even_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  [[nodiscard]] int size() const { return even_.size() + cut_count(); }
  /// The most that one flip can change the energy.
  [[nodiscard]] Energy flip() const { return flip_; }
  /// No flip moves more cells than this.
  [[nodiscard]] int reach() const { return even_.reach() + cut_count(); }
  /// All cells from this one on are even.
  [[nodiscard]] int first_even() const { return cuts_.empty() ? 0 : cut_cells_.back() + 1; }

  [[nodiscard]] int of(Energy energy) const { return even_.of(energy) + up_to(cuts_, energy); }
  [[nodiscard]] Energy lower_edge(int cell) const {
    const int cuts = up_to(cut_cells_, cell);
    if (cuts > 0 && cut_cells_[cuts - 1] == cell) return cuts_[cuts - 1];
    return even_.lower_edge(cell - cuts);
  }
  [[nodiscard]] Energy width(int cell) const { return lower_edge(cell + 1) - lower_edge(cell); }
  [[nodiscard]] int first_of(int bin) const {
    const int cell = even_.first_of(bin);
    return cuts_.empty() ? cell : of(even_.lower_edge(cell));
  }
  /// The bin of even().scale() that an even cell is.
  [[nodiscard]] int on_scale(int cell) const { return cell - cut_count() - even_.first_of(0); }
  [[nodiscard]] int bin_of(int cell) const { return even_.bin_of(cell - up_to(cut_cells_, cell)); }

 private:
  [[nodiscard]] int cut_count() const { return static_cast<int>(cuts_.size()); }
  template <class T>
  static int up_to(const std::vector<T>& sorted, T value) {
    return static_cast<int>(std::ranges::upper_bound(sorted, value) - sorted.begin());
  }

  Cells even_;
  Energy flip_;
  std::vector<Energy> cuts_;
  std::vector<int> cut_cells_;
  Blocks blocks_;
};

}  // namespace qdos::methods::how
