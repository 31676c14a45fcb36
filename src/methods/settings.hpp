// The `method` section of the input.
#pragma once

#include <cstdint>

#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

enum class Name { how, enumerate, exact, metropolis, transfer };
enum class Variant { tuned, classic };
enum class EnergyRange { thermal, full };

/// What a table tells of M: nothing, the means of its powers, or that of |M| as well. An exact
/// method that is asked for `full` keeps Ω(E, M) too.
enum class Magnetization { automatic, none, moments, full };

struct Settings {
  Name name = Name::how;
  Variant variant = Variant::tuned;                 ///< how
  double target_error = 0.02;                       ///< tuned how, metropolis
  EnergyRange energy_range = EnergyRange::thermal;  ///< how
  /// how. Becomes `total` where the ground state is not known.
  levels::Anchor anchor = levels::Anchor::ground;
  std::uint64_t seed = 1;  ///< how, metropolis
  /// tuned how. Multiplies the work that it spends on failing evidence before it gives up.
  double patience = 1;
  Magnetization magnetization = Magnetization::automatic;  ///< transfer, enumerate
};

}  // namespace qdos::methods
