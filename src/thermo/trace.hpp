// From a canonical ensemble to the curve that a request asks for.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "qdos/thermo/curve.hpp"
#include "thermo/canonical.hpp"

namespace qdos::thermo {

/// Calls its argument with one ensemble for each independent direction of the data's error, and
/// with the factor by which the changes that it makes count.
using Variants = std::function<void(const std::function<void(Canonical&, double factor)>&)>;

/// Fills in the curve's points and transitions; without `variants`, they have no errors.
void trace_curve(Canonical& ensemble, const Variants& variants, const Request& request,
                 Curve& curve);

}  // namespace qdos::thermo
