// Geometry of a periodic lattice, whose sites are numbered x + L (y + L z).
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "qdos/model/spec.hpp"
#include "qdos/model/spin_state.hpp"

namespace qdos::model {

class Lattice {
 public:
  explicit Lattice(const Spec& spec) : side_(spec.size), sites_(spec.spins()) {}

  /// The site that lies from site 0 as `to` lies from `from`.
  [[nodiscard]] int displacement(int from, int to) const {
    int site = 0;
    for (int stride = 1; stride < sites_; stride *= side_) {
      site += (coordinate(to, stride) - coordinate(from, stride) + side_) % side_ * stride;
    }
    return site;
  }

  /// From site 0, by the minimum image.
  [[nodiscard]] std::int64_t distance_squared(int site) const {
    std::int64_t sum = 0;
    for (int stride = 1; stride < sites_; stride *= side_) {
      const std::int64_t x = std::min(coordinate(site, stride), side_ - coordinate(site, stride));
      sum += x * x;
    }
    return sum;
  }

  /// The site's colour on a checkerboard, which closes on itself only if L is even.
  [[nodiscard]] int colour(int site) const {
    int sum = 0;
    for (int stride = 1; stride < sites_; stride *= side_) sum += coordinate(site, stride);
    return sum % 2;
  }

  [[nodiscard]] PackedSpins checkerboard() const {
    return pack_spins(sites_, [this](int site) { return colour(site) == 1; });
  }

  [[nodiscard]] std::vector<Bond> nearest_neighbours() const {
    std::vector<Bond> bonds;
    for (int site = 0; site < sites_; ++site) {
      for (int stride = 1; stride < sites_; stride *= side_) {
        const bool wraps = coordinate(site, stride) == side_ - 1;
        bonds.push_back({site, site + (wraps ? 1 - side_ : 1) * stride, 1.0});
      }
    }
    return bonds;
  }

 private:
  [[nodiscard]] int coordinate(int site, int stride) const { return site / stride % side_; }

  int side_;
  int sites_;
};

}  // namespace qdos::model
