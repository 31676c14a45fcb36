// The half-plane of β, cut into upright strips so narrow that one short power series holds across
// each. What depends on Re β alone is kept here.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "thermo/zeros/evidence.hpp"

namespace qdos::thermo::zeros {

/// Half the width of a strip, in units of the radius of its series. The rest of the radius is room
/// for a circle about a zero in the corner of a square of the strip.
constexpr double half_side = 0.4;

struct Strip {
  double centre = 0;      ///< Of Re β. The weights below are Boltzmann's there.
  double radius = 0;      ///< Within which series hold.
  std::size_t first = 0;  ///< The terms that matter within that radius.
  std::size_t last = 0;   ///< One past them.
  double ln_sum = 0;
  double mean = 0;    ///< Of the energy.
  double growth = 0;  ///< The mean of e^(radius × abs(E - mean)), by which rounding can grow.

  /// They sum to 1.
  [[nodiscard]] double weight(const Term& term) const {
    return std::exp(term.ln_omega - centre * term.energy - ln_sum);
  }
  [[nodiscard]] double side() const { return 2 * half_side * radius; }
};

/// From evidence.least_real to where the lowest energy outweighs all others, so that Z has no zero.
std::vector<Strip> cut_strips(const Evidence& evidence);

}  // namespace qdos::thermo::zeros
