// The cell of an energy, fast enough for an inner loop.
#pragma once

#include <cstdint>

#include "model/energy_bins.hpp"

namespace qdos::methods::enumerate {

/// floor(energy × count / span) by one multiplication; exact for energy < 2^63 / count.
class Divider {
 public:
  explicit Divider(const model::EnergyBins& bins) {
    const auto scaled = [&](int shift) {
      return ((static_cast<__uint128_t>(bins.count()) << (64 + shift)) - 1) / bins.span() + 1;
    };
    while (scaled(shift_ + 1) >> 64 == 0) ++shift_;
    multiplier_ = static_cast<std::uint64_t>(scaled(shift_));
  }
  std::uint64_t operator()(std::uint64_t energy) const {
    return static_cast<std::uint64_t>(static_cast<__uint128_t>(energy) * multiplier_ >> 64) >>
           shift_;
  }

 private:
  std::uint64_t multiplier_ = 0;
  int shift_ = 0;
};

}  // namespace qdos::methods::enumerate
