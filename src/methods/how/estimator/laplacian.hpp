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
  Laplacian(int size, int band) : size_(size), band_(band), links_(size_ * (band_ + chunk)) {}

  /// The weight between `node` and `node + distance`, for a distance from 1 to the band's width.
  double& link(int node, int distance) { return links_[start_of(node) + distance - 1]; }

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
      for (std::size_t j = 0; j < lengths_[node]; ++j) {
        add(values[node + j + 1], links_[start_of(node) + j], value);
      }
    }
    for (std::size_t node = size_; node-- > 0;) {
      std::array<double, Width> value{};
      if (pivots_[node] != 0) add(value, 1 / pivots_[node], values[node]);
      for (std::size_t j = lengths_[node]; j-- > 0;) {
        add(value, links_[start_of(node) + j], values[node + j + 1]);
      }
      values[node] = value;
    }
  }

 private:
  /// So many sums stay in registers. As many zeros follow each node's links.
  static constexpr std::size_t chunk = 8;

  [[nodiscard]] std::size_t start_of(std::size_t node) const { return node * (band_ + chunk); }
  void add_paths_through_earlier(std::size_t node);

  std::size_t size_;
  std::size_t band_;
  std::vector<double> links_;  // After factor(), divided by their node's pivot.
  std::vector<double> pivots_;
  std::vector<std::size_t> lengths_;  // By node, the distance of its farthest link.
};

}  // namespace qdos::methods::how
