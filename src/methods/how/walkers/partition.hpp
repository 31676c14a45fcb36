// Sites joined into clusters.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

namespace qdos::methods::how {

/// A union-find in which a cluster's root is its first site, so that one pass labels them all.
class Partition {
 public:
  /// Makes every site a cluster of its own, with room for so many calls of join_if.
  void reset(int sites, std::size_t pairs) {
    parent_.resize(sites);
    std::iota(parent_.begin(), parent_.end(), 0);
    if (pairs_.size() < pairs) pairs_.resize(pairs);
    count_ = 0;
  }
  /// Only makes a note, which takes no branch.
  void join_if(bool joined, int a, int b) {
    pairs_[count_] = {a, b};
    count_ += joined ? 1 : 0;
  }
  /// The first site of each site's cluster, after settle().
  [[nodiscard]] const std::vector<int>& labels() const { return parent_; }
  /// Makes the joins, and returns the labels.
  const std::vector<int>& settle() {
    for (std::size_t k = 0; k < count_; ++k) {
      const int a = root(pairs_[k][0]);
      const int b = root(pairs_[k][1]);
      parent_[std::max(a, b)] = std::min(a, b);
    }
    for (int& parent : parent_) parent = parent_[parent];
    return parent_;
  }

 private:
  int root(int site) {
    // Nearly all paths are this short, so the loop's test is easy to foresee.
    const int start = site;
    site = parent_[start] = parent_[parent_[parent_[start]]];
    while (parent_[site] != site) {
      parent_[site] = parent_[parent_[site]];
      site = parent_[site];
    }
    return site;
  }

  std::vector<int> parent_;
  std::vector<std::array<int, 2>> pairs_;
  std::size_t count_ = 0;
};

}  // namespace qdos::methods::how
