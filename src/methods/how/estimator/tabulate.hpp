// From the measurement of every cell to the level table.
#pragma once

#include <optional>
#include <vector>

#include "methods/how/estimator/measurement.hpp"
#include "qdos/levels/level_table.hpp"
#include "qdos/methods/settings.hpp"

namespace qdos::methods::how {

/// How far below the peak of ln Ω the thermal range ends.
constexpr double thermal_depth = 40;

/// Which bins a table is to have.
struct Coverage {
  EnergyRange range = EnergyRange::thermal;
  /// Whether E and E_max - E have the same Ω, so that the lower half stands for the upper one.
  bool mirrored = false;
  /// The thermal range leaves out the bins that lie deeper than this in a gap.
  double deepest_gap = 0;
  /// Between these energies, it also leaves out the bins that lie deeper than `deepest_trough`
  /// below the ridge.
  Extent troughs{};
  double deepest_trough = 0;
  /// The counts of format 1 have no moments, and their lowest cells count only as a share of a bin.
  bool format1 = false;
  /// The share of a bin's states that may lie in cells which are only guessed. Among the troughs it
  /// is that of the deepest one.
  double guessed_share = 1e-3;
  /// In the thermal range, an unresolved bin this deep in a gap is left out and not waited for.
  double excusable_gap = deepest_gap;
  /// Whether the fall past the peak counts as such a gap.
  bool excusable_tail = false;
  /// A bin in such a gap, though not in that fall, is also left out if its ln Ω is this uncertain
  /// beside the last bin that lies in none.
  std::optional<double> excusable_error{};
};

/// A ln Ω that must meet the target: that of a bin, or at the cold end that of all states up to a
/// cell.
struct Goal {
  int cell = 0;
  Sampled ln_omega;  ///< Up to the estimate's constant.
};

struct Tabulated {
  /// The measured bins in the range, with ln Ω up to a constant.
  levels::LevelTable table;
  std::vector<Goal> bins;  ///< One for each level.
  std::vector<Goal> cold;
  /// Cells that hold states which matter, but have no trustworthy error yet: they are not linked to
  /// the rest, or too few replicas have been there.
  std::vector<Span> unresolved;
  std::vector<int> excused;  ///< Bins.
};

/// For each of a row of ln Ω, the lesser of the largest up to it and the largest from it on. A
/// value below that lies in a gap.
std::vector<double> gap_rims(const std::vector<double>& ln_omega);

struct RangeBin {
  int bin = 0;
  double ln_omega = 0;    ///< Up to a constant.
  double gap_depth = 0;   ///< Below its rim; 0 in the full range.
  double tail_depth = 0;  ///< Below the peak, if it lies past that in the thermal range.
};

/// The bins in the range that are known to hold states. The cells below `size` are the sampled
/// ones.
std::vector<RangeBin> bins_in_range(const model::Model& model, const Grid& grid, Coverage coverage,
                                    const Estimate& estimate, int size);

Tabulated tabulate(const model::Model& model, Coverage coverage, const Measurement& measurement);

}  // namespace qdos::methods::how
