// The level table and the window reports as CSV. Every number reads back to the same bits.
#pragma once

#include <iosfwd>
#include <vector>

#include "methods/method.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::io {

/// bin,energy,ln_omega,ln_omega_error,abs_m; then `count` if the table has counts;
/// `unfinished`, always 1, if it is an interim table; and the moments. An unknown value is an empty
/// cell.
void write_levels_csv(std::ostream& out, const levels::LevelTable& table);

/// One row for each pair of an energy and an M that has states.
void write_joint_csv(std::ostream& out, const levels::LevelTable& table);

/// first_bin,last_bin,steps,acceptance,variance_share,sides,samples
void write_windows_csv(std::ostream& out, const std::vector<methods::WindowReport>& windows);

}  // namespace qdos::io
