// How the spectrum is cut into overlapping windows.
#pragma once

#include <vector>

#include "methods/how/estimator/hull.hpp"
#include "methods/how/schedule/problem.hpp"

namespace qdos::methods::how {

struct Window {
  Span core;   ///< The cores tile the range.
  Span walls;  ///< The core and its overlap with the neighbours.
  /// The core as it was cut, and the slope of ln Ω in its middle. Rounds are compared on these.
  Span gauge{};
  double beta = 0;
  double steepest_beta = 0;  ///< The slope at the edge of the core where it is larger in size.
  double acceptance = 1;     ///< The share of single flips that its weights accept.
  double steps = 0;          ///< Behind the present counts, over all walkers.
  /// By replica, the states in which its walkers stopped. None before their first round.
  std::vector<std::vector<model::PackedSpins>> states{};

  /// Sets the gauge and the slopes, once the core is final.
  void gauge_from(const Grid& grid, const Hull& hull);
  static void fields(auto& archive, auto& self) {
    archive(self.core, self.walls, self.gauge, self.beta, self.steepest_beta, self.acceptance,
            self.steps, self.states);
  }
};

/// How many cells, in whole bins, reach from the lowest to `depth` below the peak of ln Ω on its
/// far side. All of them if no cell that deep has been seen.
int cells_to_depth(const Grid& grid, const Estimate& estimate, double depth);

/// Windows over the seen cells below `size`. The first holds ends.first and the last ends.last.
/// Those that are not `final` stay narrow, since rough weights could not keep a wide one flat.
std::vector<Window> cut_windows(const Habits& habits, const Grid& grid, const Estimate& estimate,
                                int size, Span ends, bool final);

/// Moves the outer walls a flip past the outermost cells seen, so that more can be found.
void open_ends(std::vector<Window>& windows, const Grid& grid, const Estimate& estimate, int size);

/// Windows that are walked in one task, and so take the same number of steps: a ladder, or a window
/// that is left to itself.
struct Team {
  Span windows;
  int copies = 1;  ///< Walkers in each window.
  bool ladder = false;
};

std::vector<Team> form_teams(const Habits& habits, const std::vector<Window>& windows);

}  // namespace qdos::methods::how
