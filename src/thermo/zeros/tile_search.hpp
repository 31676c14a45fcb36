// Accounts for every point of a tile: Z does not vanish there, or it lies in a disc that holds just
// one zero, or the data cannot tell.
#pragma once

#include <optional>
#include <vector>

#include "qdos/thermo/zeros.hpp"
#include "thermo/zeros/tile.hpp"

namespace qdos::thermo::zeros {

/// On its rim Z stands clear of the noise and winds once about 0. So by Rouché's theorem the true Z
/// too has exactly one zero inside.
struct Disc {
  Complex centre;
  double radius = 0;

  [[nodiscard]] bool holds(Complex point, double margin = 0) const {
    return magnitude(point - centre) + margin <= radius;
  }
};

struct TileFindings {
  struct Enclosed {
    Zero zero;
    Disc disc;  ///< In β.
  };
  std::vector<Enclosed> zeros;       ///< Some may lie outside the tile.
  std::optional<double> unresolved;  ///< The lowest Im β at which the data cannot tell.
};

/// By Weyl's quadtree. Nothing above Im β = `limit` need be accounted for.
TileFindings search_tile(const Tile& tile, double limit);

}  // namespace qdos::thermo::zeros
