// A model in fixed-point integers: couplings, energy scale and bins, in O(N + bonds) memory.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "qdos/model/energy_bins.hpp"
#include "qdos/model/spec.hpp"

namespace qdos::model {

/// Each coupling is rounded once, by less than one unit, and all later arithmetic is exact. The
/// whole or decimal couplings of an edge list are not rounded at all, if they fit these limits.
enum class Precision {
  sampling,  ///< A local field fits 32 bits: Σ|J| at a site is at most 2^30 units.
  counting,  ///< An energy fits 64 bits: Σ|J| over all bonds is under 2^55 units.
};

struct Neighbour {
  int site = 0;
  Energy coupling = 0;
};

class Model {
 public:
  explicit Model(Spec spec, Precision precision = Precision::sampling);

  [[nodiscard]] const Spec& spec() const { return spec_; }
  [[nodiscard]] int spins() const { return spins_; }
  [[nodiscard]] const EnergyBins& bins() const { return bins_; }
  /// Fixed-point units in an energy of 1.
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] double to_real(Energy energy) const { return static_cast<double>(energy) / unit_; }
  /// The most that rounding the couplings can have changed an energy, or a difference of two, as a
  /// real energy. 0 when no coupling was rounded.
  [[nodiscard]] double rounding() const { return rounding_; }

  /// Whether every bin is a single energy: short-range lattices, and edge lists whose couplings are
  /// small multiples of one value. That value is then one unit.
  [[nodiscard]] bool exact_levels() const { return exact_levels_; }
  /// Whether bin 0 is known to be the lowest, and to hold the two uniform states alone.
  [[nodiscard]] bool ground_known() const { return ground_known_; }
  /// The most that one flip can change the energy; on a lattice, ΔE out of the ground state.
  [[nodiscard]] Energy flip_energy() const { return flip_energy_; }
  /// The most bins that one flip can move.
  [[nodiscard]] int reach() const;
  /// Bounds on the spectrum, not always attained.
  [[nodiscard]] int lowest_bin() const { return bins_.of(2 * negative_sum_); }
  [[nodiscard]] int highest_bin() const { return bins_.of(2 * positive_sum_); }
  /// ΣJ over pairs: the mean energy at infinite temperature.
  [[nodiscard]] Energy mean_energy() const { return positive_sum_ + negative_sum_; }

  /// Long-range lattices couple every pair, and keep one row of couplings instead of lists.
  [[nodiscard]] bool dense() const { return spec_.interaction == Interaction::long_range; }
  /// J between any two sites; 0 on the diagonal.
  [[nodiscard]] Energy coupling(int i, int j) const;
  /// Empty if dense().
  [[nodiscard]] std::span<const Neighbour> neighbours(int site) const;
  /// If dense(): J between site 0 and each site.
  [[nodiscard]] const std::vector<Energy>& row() const { return row_; }

 private:
  void build_long_range(Precision precision);
  void build_sparse(const std::vector<Bond>& bonds, Precision precision);

  Spec spec_;
  int spins_;
  double unit_ = 1;
  EnergyBins bins_;
  bool exact_levels_ = false;
  bool ground_known_ = true;
  Energy flip_energy_ = 0;
  Energy positive_sum_ = 0;
  Energy negative_sum_ = 0;
  std::vector<Energy> row_;
  std::vector<Neighbour> neighbours_;
  std::vector<std::size_t> first_neighbour_;
  double rounding_ = 0;
};

}  // namespace qdos::model
