// The normal equations of a weighted least-squares fit to differences between nearby unknowns.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace qdos::methods::how {

/// A banded graph Laplacian. Its pivots are summed from the links, never subtracted (Grassmann,
/// Taksar and Heyman), so links may differ by any factor and the graph may fall apart.
class Laplacian {
 public:
  Laplacian(int size, int band)
      : size_(size), band_(band), links_(static_cast<std::size_t>(size + band) * band) {}

  /// The weight between `node` and `node + distance`, for a distance from 1 to the band's width.
  double& link(int node, int distance) { return links_[node * band_ + distance - 1]; }

  void clear() { std::ranges::fill(links_, 0); }
  /// To be called once, after all links are set.
  void factor();
  /// Replaces the right-hand side, which must sum to zero over each connected piece, by the
  /// solution that is zero at each piece's last node.
  /// There are `Width` right-hand sides at once.
  template <std::size_t Width>
  void solve(std::vector<std::array<double, Width>>& values) const {
    const auto add = [](auto& to, double link, const auto& from) {
      for (std::size_t k = 0; k < Width; ++k) to[k] += link * from[k];
    };
    for (std::size_t node = 0; node < size_; ++node) {
      const auto value = values[node];
      for (std::size_t j = 0; j < std::min(band_, size_ - 1 - node); ++j) {
        add(values[node + j + 1], links_[node * band_ + j], value);
      }
    }
    for (std::size_t node = size_; node-- > 0;) {
      std::array<double, Width> value{};
      if (pivots_[node] != 0) add(value, 1 / pivots_[node], values[node]);
      for (std::size_t j = std::min(band_, size_ - 1 - node); j-- > 0;) {
        add(value, links_[node * band_ + j], values[node + j + 1]);
      }
      values[node] = value;
    }
  }

 private:
  std::size_t size_;
  std::size_t band_;
  std::vector<double> links_;  // After factor(), divided by their node's pivot.
  std::vector<double> pivots_;
};

}  // namespace qdos::methods::how
