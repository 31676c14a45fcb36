// From the estimate of every cell to the level table.
#pragma once

#include <map>
#include <vector>

#include "methods/how/scatter.hpp"
#include "qdos/levels/level_table.hpp"
#include "qdos/methods/settings.hpp"

namespace qdos::methods::how {

/// How far below the peak of ln Ω the thermal range ends.
constexpr double thermal_depth = 40;

struct Binned {
  /// The measured bins in the range, with ln Ω up to a constant.
  levels::LevelTable table;
  /// Bins that hold states but have no trustworthy error yet: part of them is not linked to the
  /// rest, or too few replicas have been there.
  std::vector<int> unresolved;
};

/// ln Ω, up to a constant, of each bin in the range that is known to hold states. The cells below
/// `size` are the sampled ones; on a mirrored lattice they stand for the others too.
std::map<int, double> bins_in_range(const model::Model& model, EnergyRange range,
                                    const Estimate& estimate, int size);

Binned gather_bins(const model::Model& model, EnergyRange range, const Counts& counts,
                   const Estimate& estimate, const Scatter& scatter);

}  // namespace qdos::methods::how
