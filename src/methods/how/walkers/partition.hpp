// Sites joined into clusters.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace qdos::methods::how {

/// A union-find in which a cluster's root is its first site, so that one pass labels them all.
class Partition {
 public:
  struct Offer {
    bool joined = false;
    int a = 0;
    int b = 0;
  };

  /// Makes every site a cluster of its own.
  void reset(int sites) {
    parent_.resize(sites);
    std::iota(parent_.begin(), parent_.end(), 0);
  }
  /// Takes the Offer that `offer` gives for each number up to `count`, in turn. The work goes in
  /// batches, so that no branch depends on an offer and no store waits for a search.
  void join(int count, const auto& offer) {
    constexpr int batch = 64;
    std::array<int, batch> firsts;   // NOLINT: written before it is read.
    std::array<int, batch> seconds;  // NOLINT: likewise.
    int* parent = parent_.data();
    for (int start = 0; start < count; start += batch) {
      std::uint64_t joins = 0;
      for (int k = 0, size = std::min(batch, count - start); k < size; ++k) {
        const Offer next = offer(start + k);
        joins |= std::uint64_t{next.joined} << k;
        firsts[k] = next.a;
        seconds[k] = next.b;
      }
      int size = 0;
      for (; joins != 0; joins &= joins - 1, ++size) {
        const int k = std::countr_zero(joins);
        firsts[size] = parent[firsts[k]] = parent[parent[parent[firsts[k]]]];
        seconds[size] = parent[seconds[k]] = parent[parent[parent[seconds[k]]]];
      }
      for (int k = 0; k < size; ++k) {
        const int a = root(parent, firsts[k]);
        const int b = root(parent, seconds[k]);
        parent[std::max(a, b)] = std::min(a, b);
      }
    }
  }
  /// To be called after the last join.
  void settle() {
    for (int& parent : parent_) parent = parent_[parent];
  }
  /// The first site of each site's cluster.
  [[nodiscard]] const std::vector<int>& labels() const { return parent_; }

  /// After settle(), calls visit(first site, size, for_each_site) for each cluster in turn, where
  /// for_each_site(use) calls use(site).
  void for_each_cluster(const auto& visit) {
    const auto sites = static_cast<int>(parent_.size());
    next_.assign(sites, 0);
    sizes_.assign(sites, 1);
    for (int site = 0; site < sites; ++site) {
      const int first = parent_[site];
      if (first == site) continue;
      next_[site] = std::exchange(next_[first], site);
      ++sizes_[first];
    }
    for (int first = 0; first < sites; ++first) {
      if (parent_[first] != first) continue;
      visit(first, sizes_[first], [&](const auto& use) {
        use(first);
        for (int site = next_[first]; site != 0; site = next_[site]) use(site);
      });
    }
  }

 private:
  static int root(int* parent, int site) {
    // Nearly all paths are this short by now, so the loop's test is easy to foresee.
    site = parent[site];
    while (parent[site] != site) site = parent[site] = parent[parent[site]];
    return site;
  }

  std::vector<int> parent_;
  std::vector<int> next_;  // The sites of a cluster form a list, which ends with 0.
  std::vector<int> sizes_;
};

}  // namespace qdos::methods::how
