// Where to cut the cells of the cold end.
//
// A cell is too wide if the energies in it differ by more than half of a temperature at which it
// counts. The lowest cell counts at every temperature, so it is cut until it is a single energy.
#pragma once

#include <optional>
#include <vector>

#include "methods/how/estimator/stitch.hpp"

namespace qdos::methods::how {

struct Refinement {
  Layout layout;
  Estimate estimate;  ///< Guesses for the new cells.
};

/// None if the grid is fine enough, or has no room for more. `lowest` is the lowest energy known,
/// which the counts may have missed. A cell is left alone until it is `slack` times too wide.
std::optional<Refinement> refine(const model::Model& model, const Layout& layout,
                                 const Counts& counts, const Estimate& estimate, Energy lowest,
                                 double slack);

}  // namespace qdos::methods::how
