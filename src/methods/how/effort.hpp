// How many steps each window should get.
#pragma once

#include <vector>

#include "methods/how/binning.hpp"
#include "methods/how/windows.hpp"

namespace qdos::methods::how {

/// A window's part in the variance of ln Ω, which falls as 1 / steps.
struct Need {
  double steps = 0;    ///< So far.
  double through = 0;  ///< What it passes on to every later bin.
  double local = 0;    ///< What its own worst bin has beyond that.
  bool unresolved = false;
};

std::vector<Need> assess(const Cells& cells, const std::vector<Window>& windows,
                         const Binned& binned);

/// The cheapest totals of steps, none below the present ones, that multiply the variance of the
/// worst bin by `factor`. A window with unresolved bins gets at least three times what it has had.
std::vector<double> steps_wanted(const std::vector<Need>& needs,
                                 const std::vector<double>& step_costs, double factor);

/// Splits `total` in proportion to the weights, at least one each.
std::vector<int> apportion(const std::vector<double>& weights, int total);

}  // namespace qdos::methods::how
