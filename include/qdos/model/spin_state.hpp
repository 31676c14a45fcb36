// A configuration with its energy and local fields kept up to date.
#pragma once

#include <cstdint>
#include <vector>

#include "qdos/model/model.hpp"

namespace qdos::model {

/// One bit a spin, set where the spin is down.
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

/// Needs a model of Precision::sampling, which must outlive it. A flip costs O(neighbours), or O(N)
/// in vector code on a long-range lattice.
class SpinState {
 public:
  /// All spins up.
  explicit SpinState(const Model& model);
  SpinState(const Model& model, const PackedSpins& packed);

  [[nodiscard]] Energy energy() const { return energy_; }
  [[nodiscard]] int magnetization() const { return magnetization_; }
  /// +1 or -1 at each site.
  [[nodiscard]] const std::vector<std::int32_t>& spins() const { return spins_; }
  /// Σ_j J_ij s_j at each site.
  [[nodiscard]] const std::vector<std::int32_t>& local_fields() const { return local_fields_; }
  /// What flip(site) would add to the energy.
  [[nodiscard]] Energy flip_change(int site) const {
    return 2 * static_cast<Energy>(spins_[site] * local_fields_[site]);
  }
  void flip(int site);
  [[nodiscard]] PackedSpins pack() const;

 private:
  void update_all_fields(int site);

  const Model* model_;
  std::vector<std::int32_t> spins_;
  std::vector<std::int32_t> local_fields_;
  // Long-range lattices are updated a plane at a time; a chain is one plane of one line.
  std::vector<std::int32_t> couplings_;  // 2J from site 0, each plane laid out twice over.
  std::vector<std::int32_t> columns_;    // x at each site of a plane.
  Energy energy_ = 0;
  int magnetization_;
};

}  // namespace qdos::model
