// From the classic histograms to the level table.
#pragma once

#include <vector>

#include "methods/classic/histogram.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods::classic {

/// The recipe gives no errors, so it is carried out this many times over.
constexpr int replicas = 8;

/// Multiplies the ratios of counts from window to window. ln Ω is left without its constant; the
/// deviations come from leaving out one replica at a time. Histograms come window by window.
levels::LevelTable chain_ratios(const model::Model& model,
                                const std::vector<Histogram>& histograms);

}  // namespace qdos::methods::classic
