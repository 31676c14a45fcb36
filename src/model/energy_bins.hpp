// Energy bins, decided in integers.
#pragma once

#include <cstdint>

namespace qdos::model {

/// An energy in the fixed-point units of one Model.
using Energy = std::int64_t;

/// `count` equal bins to every `span` of energy; bin 0 starts at E = 0. A state exactly on an edge
/// belongs to the upper bin.
class EnergyBins {
 public:
  EnergyBins() = default;
  EnergyBins(Energy span, int count) : span_(span), count_(count) {}

  [[nodiscard]] int of(Energy energy) const {
    return static_cast<int>(floor_divide(static_cast<__int128_t>(energy) * count_, span_));
  }
  /// The lowest energy in the bin.
  [[nodiscard]] Energy lower_edge(int bin) const {
    return static_cast<Energy>(-floor_divide(-static_cast<__int128_t>(span_) * bin, count_));
  }
  [[nodiscard]] Energy span() const { return span_; }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] double width() const { return static_cast<double>(span_) / count_; }
  /// Each bin cut into `parts`: bin k becomes the bins from k × parts on.
  [[nodiscard]] EnergyBins refined(int parts) const { return {span_, count_ * parts}; }

 private:
  static __int128_t floor_divide(__int128_t value, __int128_t divisor) {
    return value / divisor - static_cast<int>(value % divisor < 0);
  }

  Energy span_ = 1;
  int count_ = 1;
};

}  // namespace qdos::model
