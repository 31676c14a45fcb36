#include "methods/how/estimator/laplacian.hpp"

#include <numeric>

namespace qdos::methods::how {

void Laplacian::factor() {
  pivots_.resize(size_);
  for (std::size_t node = 0; node < size_; ++node) {
    double* links = &links_[node * band_];
    const double pivot = pivots_[node] = std::accumulate(links, links + band_, 0.0);
    if (pivot == 0) continue;
    for (std::size_t near = 0; near < band_; ++near) {
      const double share = links[near] /= pivot;
      if (share == 0) continue;
      double* fill = &links_[(node + near + 1) * band_];
      for (std::size_t far = near + 1; far < band_; ++far)
        fill[far - near - 1] += share * links[far];
    }
  }
}

}  // namespace qdos::methods::how
