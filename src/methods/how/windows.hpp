// How the spectrum is cut into overlapping windows, and the weights inside them.
#pragma once

#include <vector>

#include "methods/cells.hpp"
#include "methods/how/stitch.hpp"
#include "qdos/model/spin_state.hpp"

namespace qdos::methods::how {

/// The cells from `first` to `last`, both included.
struct Span {
  int first = 0;
  int last = 0;

  [[nodiscard]] int size() const { return last - first + 1; }
  bool operator==(const Span&) const = default;
  static void fields(auto& archive, auto& self) { archive(self.first, self.last); }
};

struct Window {
  Span core;         ///< The cores tile the range.
  Span walls;        ///< The core and its overlap with the neighbours.
  double steps = 0;  ///< Behind the present counts, over all walkers.
  /// By replica, the states in which its walkers stopped. None before the window's first round.
  std::vector<std::vector<model::PackedSpins>> states{};

  static void fields(auto& archive, auto& self) {
    archive(self.core, self.walls, self.steps, self.states);
  }
};

/// How many cells, in whole bins, reach from the lowest to `depth` below the peak of ln Ω on its
/// far side. All of them if no cell that deep has been seen.
int cells_to_depth(const Cells& cells, const Estimate& estimate, double depth);

/// Windows over the seen cells below `size`. The first holds ends.first and the last ends.last.
std::vector<Window> cut_windows(const model::Model& model, const Counts& counts,
                                const Estimate& estimate, int size, Span ends);

/// Moves the outer walls a flip past the outermost cells seen, so that more can be found.
void open_ends(std::vector<Window>& windows, const Cells& cells, const Estimate& estimate,
               int size);

/// The ln Ω below which a cell of this bin adds nothing to it, nor lies on the way to a rarer bin.
/// Such cells are not sought out. One can hold two kinds of state that no short path joins, such as
/// a compact cluster and one spin fewer spread evenly, and a walker sent there would be trapped.
double negligible_below(const Cells& cells, const Estimate& estimate, int bin);

/// Weights, from wall to wall, that give the cells of the core equal time.
std::vector<float> ln_weights(const model::Model& model, const Window& window,
                              const Estimate& estimate);

/// The share of single flips that the weights accept.
double acceptance(const model::Model& model, const Window& window, const Counts& counts,
                  const Estimate& estimate);

}  // namespace qdos::methods::how
