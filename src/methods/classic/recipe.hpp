// The classic windows, and how long each will take.
#pragma once

#include <map>
#include <vector>

#include "methods/how/estimator/blocks.hpp"
#include "methods/settings.hpp"
#include "model/model.hpp"

namespace qdos::methods::classic {

constexpr int least_counts = 100;

struct Window {
  how::Span walls;        ///< In bins.
  std::vector<int> bins;  ///< Those whose ratios are used. The last is the next window's first.

  static void fields(auto& archive, auto& self) { archive(self.walls, self.bins); }
};

/// A rough ln Ω for each bin that holds states.
using Sketch = std::map<int, double>;

struct SketchedBin {
  int bin = 0;
  double ln_omega = 0;

  static void fields(auto& archive, auto& self) { archive(self.bin, self.ln_omega); }
};
/// As it is saved.
std::vector<SketchedBin> listed(const Sketch& sketch);

/// The thermal range ends with the first bin whose ln Ω is over 40 below the peak, and leaves out
/// those that are e^20 times rarer than some bin on each side.
Sketch within_range(Sketch sketch, EnergyRange range);

/// Exact levels go four to a window. Otherwise a window is three flips wide and its middle third is
/// used, along with the first bin after it that is not empty.
std::vector<Window> classic_windows(const model::Model& model, const Sketch& sketch);

/// The logarithm of the attempts that bring the rarest bin in use to least_counts.
double ln_attempts(const Window& window, const Sketch& sketch);

}  // namespace qdos::methods::classic
