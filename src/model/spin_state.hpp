// A configuration with its energy and local fields kept up to date.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "model/model.hpp"
#include "model/packed_spins.hpp"

namespace qdos::model {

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
  /// h + Σ_j J_ij s_j at each site.
  [[nodiscard]] const std::vector<std::int32_t>& local_fields() const { return local_fields_; }
  /// What flip(site) would add to the energy.
  [[nodiscard]] Energy flip_change(int site) const {
    return 2 * static_cast<Energy>(spins_[site] * local_fields_[site]);
  }
  void flip(int site);
  /// What invert() would add to the energy.
  [[nodiscard]] Energy inversion_change() const;
  /// Flips every spin, in O(N).
  void invert();
  /// Takes other spins, each +1 or -1. On a long-range lattice that costs O(N log N).
  void assign(std::span<const std::int32_t> spins);
  void assign(const PackedSpins& packed);
  [[nodiscard]] PackedSpins pack() const;

  /// On a long-range chain, for `length` equal or alternating spins from site `first` on, which may
  /// wrap around if the chain is periodic. Flipping them takes as long as two single flips.
  [[nodiscard]] Energy run_change(int first, int length) const;
  void flip_run(int first, int length);

 private:
  struct Tables;

  void update_all_fields(int site);

  const Model* model_;
  std::vector<std::int32_t> spins_;
  std::vector<std::int32_t> local_fields_;
  std::shared_ptr<const Tables> tables_;  // Of a long-range lattice; copies share them.
  Energy energy_ = 0;
  int magnetization_;
};

}  // namespace qdos::model
