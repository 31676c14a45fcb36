// The classic windows, and how long each will take.
#pragma once

#include <map>
#include <vector>

#include "methods/how/estimator/grid.hpp"

namespace qdos::methods::classic {

constexpr int least_counts = 100;

struct Window {
  how::Span walls;        ///< In bins.
  std::vector<int> bins;  ///< Those whose ratios are used. The last is the next window's first.

  static void fields(auto& archive, auto& self) { archive(self.walls, self.bins); }
};

/// A rough ln Ω for each bin that holds states.
using Sketch = std::map<int, double>;

/// Exact levels go four to a window. Otherwise a window is three flips wide and its middle third is
/// used, along with the first bin after it that is not empty.
std::vector<Window> classic_windows(const model::Model& model, const Sketch& sketch);

/// The logarithm of the attempts that bring the rarest bin in use to least_counts.
double ln_attempts(const Window& window, const Sketch& sketch);

}  // namespace qdos::methods::classic
