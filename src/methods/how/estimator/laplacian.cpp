#include "methods/how/estimator/laplacian.hpp"

#include <numeric>

namespace qdos::methods::how {

void Laplacian::add_paths_through_earlier(std::size_t node) {
  double* const own = &links_[start_of(node)];
  for (std::size_t first = 0; first + 1 < band_; first += chunk) {
    std::array<double, chunk> sums{};
    for (std::size_t back = std::min(node, band_ - 1 - first); back > 0; --back) {
      const std::size_t earlier = node - back;
      if (lengths_[earlier] <= back + first) continue;
      const double* const shares = &links_[start_of(earlier) + back];
      const double weight = shares[-1] * pivots_[earlier];
#pragma GCC unroll 8
      for (std::size_t j = 0; j < chunk; ++j) sums[j] += weight * shares[first + j];
    }
    for (std::size_t j = 0; j < chunk; ++j) own[first + j] += sums[j];
  }
}

void Laplacian::factor() {
  pivots_.resize(size_);
  lengths_.resize(size_);
  for (std::size_t node = 0; node < size_; ++node) {
    add_paths_through_earlier(node);
    double* const links = &links_[start_of(node)];
    std::size_t length = band_;
    while (length > 0 && links[length - 1] == 0) --length;
    lengths_[node] = length;
    const double pivot = pivots_[node] = std::reduce(links, links + length);
    for (std::size_t j = 0; j < length; ++j) links[j] /= pivot;
  }
}

}  // namespace qdos::methods::how
