// A configuration, one bit a spin.
#pragma once

#include <cstdint>
#include <vector>

namespace qdos::model {

/// One bit a spin, set where the spin is down. A site of another kind takes a byte.
using PackedSpins = std::vector<std::uint64_t>;

/// Whether the spin at `site` is down.
inline bool is_down(const PackedSpins& packed, int site) {
  return (packed[site / 64] >> site % 64 & 1U) != 0;
}

/// The packed form of the state in which `down(site)` tells each spin.
PackedSpins pack_spins(int spins, const auto& down) {
  PackedSpins packed((spins + 63) / 64);
  for (int site = 0; site < spins; ++site) {
    packed[site / 64] |= static_cast<std::uint64_t>(down(site)) << site % 64;
  }
  return packed;
}

}  // namespace qdos::model
