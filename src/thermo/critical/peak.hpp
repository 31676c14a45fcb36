// The highest peak of a quantity along an equilibrium curve.
#pragma once

#include "thermo/critical/subject.hpp"

namespace qdos::thermo {

/// Each fills in `point`, which must stay in place until subject.vary() has added its errors.
/// A rise that goes on to T = 0 or T = ∞ is no peak.
void find_peak(Subject& subject, const QuantityOf& reading, CriticalPoint& point);

/// If the curve jumps, C is infinite there, and the largest jump is its peak.
void find_heat_capacity_peak(Subject& subject, CriticalPoint& point);

}  // namespace qdos::thermo
