// Critical points and Fisher zeros as text.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "qdos/thermo/critical.hpp"
#include "qdos/thermo/zeros.hpp"

namespace qdos::io {

/// One row a point, with empty cells for one that does not exist.
void write_critical_csv(std::ostream& out, const std::vector<thermo::CriticalPoint>& points,
                        bool per_spin = false);
/// For the user to read: one line for each point that has a remark.
std::vector<std::string> describe_critical(const std::vector<thermo::CriticalPoint>& points);

/// One row a zero.
void write_zeros_csv(std::ostream& out, const std::vector<thermo::Zeros>& sets);
/// For the user to read: why there are fewer zeros than were asked for, and what was assumed.
std::vector<std::string> describe_zeros(const thermo::Zeros& found);

}  // namespace qdos::io
