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

void Laplacian::solve(std::vector<double>& values) const {
  values.resize(size_ + band_);
  for (std::size_t node = 0; node < size_; ++node) {
    const double value = values[node];
    for (std::size_t j = 0; j < band_; ++j)
      values[node + j + 1] += links_[node * band_ + j] * value;
  }
  for (std::size_t node = size_; node-- > 0;) {
    double value = pivots_[node] == 0 ? 0 : values[node] / pivots_[node];
    for (std::size_t j = band_; j-- > 0;) value += links_[node * band_ + j] * values[node + j + 1];
    values[node] = value;
  }
  values.resize(size_);
}

}  // namespace qdos::methods::how
