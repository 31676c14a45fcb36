// ln Ω(E) as a smooth function, with its slope.
#pragma once

#include <vector>

#include "qdos/levels/level_table.hpp"
#include "thermo/spectrum/magnetization.hpp"

namespace qdos::thermo {

struct Knot {
  double energy = 0;
  double ln_omega = 0;
  double beta = 0;  ///< d ln Ω / dE
  Reading magnetization{};
};

/// The ground level, then the inner levels by rising energy. Only the inner ones have a slope.
using Profile = std::vector<Knot>;

/// The table's profile. If `with_deviations`, one follows for each of its deviations; for a
/// binned table that records widths, two for the bias of binning; and one with a level that it may
/// have missed.
///
/// The slope at E is the β for which Ω(E') exp(-β E' - (E' - E)²/2w²) has mean E. That is exact for
/// a Gaussian Ω at any w, is blind to gaps, and damps a modulation of period P by
/// exp(-2π² w²/P²), so w is at least 0.6 P.
std::vector<Profile> smooth_profiles(const levels::LevelTable& table, bool with_deviations);

}  // namespace qdos::thermo
