#include "model/unit_cells.hpp"

#include <numbers>

namespace qdos::model {

namespace {

/// A copy of the basis at each corner and face of a cube of side 4.
std::vector<Position> face_centred(const std::vector<Position>& basis) {
  std::vector<Position> sites;
  for (const Position& face : {Position{0, 0, 0}, {0, 2, 2}, {2, 0, 2}, {2, 2, 0}}) {
    for (const Position& site : basis) {
      sites.push_back({face[0] + site[0], face[1] + site[1], face[2] + site[2]});
    }
  }
  return sites;
}

}  // namespace

std::vector<UnitCell> named_cells() {
  using std::numbers::sqrt3;
  const std::vector<Position> rhombus{{2, 0, 0}, {1, sqrt3, 0}};
  const std::vector<Position> cube{{4, 0, 0}, {0, 4, 0}, {0, 0, 4}};
  return {
      {"triangular", rhombus, {{0, 0, 0}}},
      {"honeycomb", rhombus, {{0, 0, 0}, {1, 1 / sqrt3, 0}}},
      {"kagome", rhombus, {{0, 0, 0}, {1, 0, 0}, {0.5, sqrt3 / 2, 0}}},
      {"bcc", cube, {{0, 0, 0}, {2, 2, 2}}},
      {"fcc", cube, face_centred({{0, 0, 0}})},
      {"diamond", cube, face_centred({{0, 0, 0}, {1, 1, 1}})},
      {"pyrochlore", cube, face_centred({{0, 0, 0}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}})},
  };
}

}  // namespace qdos::model
