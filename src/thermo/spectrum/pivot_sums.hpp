// A weighted mean and variance, summed about a value close by so that they keep their digits.
#pragma once

namespace qdos::thermo {

/// Weighted sums of 1, d and d², where d is the distance from some pivot.
struct PivotSums {
  double sum = 0;
  double first = 0;
  double second = 0;

  /// Adds `scale` times `other`, whose pivot lies `shift` past this one's.
  void add(const PivotSums& other, double scale, double shift) {
    const double moved = other.first + shift * other.sum;
    sum += scale * other.sum;
    first += scale * moved;
    second += scale * (other.second + shift * (other.first + moved));
  }
  /// Of d.
  [[nodiscard]] double mean() const { return first / sum; }
  [[nodiscard]] double variance() const { return second / sum - mean() * mean(); }
};

}  // namespace qdos::thermo
