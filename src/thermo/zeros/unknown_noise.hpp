// What can be told of the noise of a table that does not state it.
#pragma once

#include <vector>

#include "qdos/levels/level_table.hpp"

namespace qdos::thermo::zeros {

/// Whether, within rounding, the counts are whole numbers and sum to a power of two. Normalising a
/// sampled table can bring about one of the two, but not both.
bool is_exact_to_its_digits(const levels::LevelTable& table, const levels::PrintedDigits& digits);

/// Random walks in ln Ω, as samplers' errors are. Their steps are as large as the table's roughness
/// or its column of errors suggests. The same table always gives the same walks.
std::vector<levels::Deviation> guess_deviations(const levels::LevelTable& table);

}  // namespace qdos::thermo::zeros
