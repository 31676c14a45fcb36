// How many steps each stretch of the spectrum should get.
#pragma once

#include <vector>

#include "methods/how/estimator/tabulate.hpp"

namespace qdos::methods::how {

/// Cells that get their steps together.
struct Stretch {
  Span cells;
  double steps = 0;  ///< So far.
};

/// A stretch's part in the variance of ln Ω, which falls as 1 / steps.
struct Need {
  double steps = 0;    ///< So far.
  double through = 0;  ///< What it passes on to every bin further from the anchor.
  double local = 0;    ///< What its own worst goal has beyond that.
};

struct Needs {
  std::vector<Need> needs;
  std::size_t anchor = 0;  ///< The stretch from which the errors grow to either side.
};

/// The stretches tile the range, and the table has been anchored.
Needs assess(const Grid& grid, const std::vector<Stretch>& stretches, const Tabulated& tabulated);

/// The cheapest totals of steps, none below the present ones, that multiply the variance of the
/// worst goal by `factor`.
std::vector<double> steps_wanted(const Needs& needs, const std::vector<double>& step_costs,
                                 double factor);

/// Splits `total` in proportion to the weights, at least one each.
std::vector<int> apportion(const std::vector<double>& weights, int total);

}  // namespace qdos::methods::how
