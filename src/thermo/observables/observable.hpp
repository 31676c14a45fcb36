// Quantities that follow from a state's averages. Each has one file in observables/.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "qdos/thermo/curve.hpp"

namespace qdos::thermo {

struct Observable {
  std::string_view name;  ///< Its column.
  /// At the temperature t. Absent where it is undefined, or the table lacks what it needs.
  std::optional<Wide> (*value)(const Quantities& averages, const Wide& t);
};

Observable susceptibility();
Observable binder_cumulant();

/// In the order of their columns, so a new one goes last.
inline auto all_observables() { return std::array{susceptibility(), binder_cumulant()}; }

/// Fills in values.observables. The energies of `values` count from `zero`.
void derive_observables(Quantities& values, double ln_t, double zero = 0);

}  // namespace qdos::thermo
