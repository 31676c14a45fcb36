// What a table leaves open about its energies, as spectra that it could stand for equally well.
#pragma once

#include <functional>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "thermo/errors/moved_lines.hpp"
#include "thermo/spectrum/spectrum.hpp"

namespace qdos::thermo {

/// The changes that these spectra make count this many times in an error. Three of them share the
/// worst case of binning, so their root sum of squares may be only 1/√3 of it.
constexpr double bias_factor = 2;

/// Three in which the parts' states lie at their ends, with the same means: the widest spread that
/// they can have (Edmundson and Madansky). One with the opposite skew. Four in which the
/// magnetization changes across each part. Up to two in which rounding has moved the excited lines,
/// or has hidden some in the ground level. None if every line is exact. `plain` is the table's own
/// spectrum.
void for_each_bias(const levels::LevelTable& table, const Spectrum& plain,
                   const std::function<void(const MovedLines&)>& visit);

/// Each level as two lines, with its mean and the largest variance that its parts allow, by rising
/// energy.
std::vector<Line> spread_levels(const levels::LevelTable& table);

}  // namespace qdos::thermo
