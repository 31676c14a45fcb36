#include "model/lattice.hpp"

#include <algorithm>
#include <cmath>

namespace qdos::model {

int Lattice::displacement(int from, int to) const {
  int site = 0;
  for (int axis = 0; axis < max_dimension && strides_[axis] < sites_; ++axis) {
    site += fold(axis, coordinate(to, axis) - coordinate(from, axis)) * strides_[axis];
  }
  return site;
}

int Lattice::directions(int displacement) const {
  int count = 1;
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (!wraps_[axis] && coordinate(displacement, axis) != 0) count *= 2;
  }
  return count;
}

Lattice::Point Lattice::separation(int site) const {
  Point steps = point_of(site);
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (wraps_[axis]) steps[axis] = std::min(steps[axis], sides_[axis] - steps[axis]);
  }
  return steps;
}

std::int64_t Lattice::distance_squared(int site) const {
  std::int64_t sum = 0;
  for (const std::int64_t steps : separation(site)) sum += steps * steps;
  return sum;
}

long double Lattice::nearest_image_power(int site, double alpha) const {
  return std::pow(static_cast<long double>(distance_squared(site)), -0.5L * alpha);
}

PackedSpins Lattice::checkerboard() const {
  return pack_spins(sites_, [this](int site) { return colour(site) == 1; });
}

bool Lattice::bipartite() const {
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (wraps_[axis] && sides_[axis] % 2 != 0) return false;
  }
  return true;
}

std::vector<Bond> Lattice::nearest_neighbours() const {
  std::vector<Bond> bonds;
  for (int site = 0; site < sites_; ++site) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      if (const auto other = shifted(site, axis, 1)) bonds.push_back({site, *other, 1.0});
    }
  }
  return bonds;
}

}  // namespace qdos::model
