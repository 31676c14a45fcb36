// A model in fixed-point integers: couplings, fields, energy scale and bins, in O(N + bonds)
// memory.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "model/energy_bins.hpp"
#include "model/packed_spins.hpp"
#include "model/spec.hpp"

namespace qdos::model {

/// Each coupling and field is rounded once, by less than one unit, and all later arithmetic is
/// exact. Whole or decimal values are not rounded at all, if they fit these limits.
enum class Precision {
  sampling,  ///< A local field fits 32 bits: Σ|J| + |h| at a site is at most 2^30 units.
  counting,  ///< An energy fits 64 bits: Σ|J| + Σ|h| over the model is under 2^55 units.
};

struct Neighbour {
  int site = 0;
  Energy coupling = 0;
};

/// Those that are known to hold, exactly, in the integers.
struct Symmetries {
  bool inversion = false;  ///< Flipping every spin keeps E: there is no field.
  /// A step along the axis keeps E and M. So does a reflection, along any axis of a lattice.
  std::array<bool, max_dimension> translation{};
  /// Flipping one colour of the checkerboard turns E into 2 mean_energy() - E: a short-range
  /// lattice with no field and no odd periodic side.
  bool mirror = false;
};

/// The states that satisfy every coupling and field at once.
struct GroundStates {
  PackedSpins state;  ///< One of them. The others follow by inverting parts that have no field.
  Energy energy = 0;  ///< It lies in lowest_bin().
  double ln_count = 0;
};

class Species;

class Model {
 public:
  explicit Model(Spec spec, Precision precision = Precision::sampling);

  /// In Convention::qdos, like every coupling, field and energy here. A lattice may have become an
  /// edge list.
  [[nodiscard]] const Spec& spec() const { return spec_; }
  [[nodiscard]] int spins() const { return spins_; }
  /// ln of the number of all states.
  [[nodiscard]] double ln_states() const;
  /// Null for Ising spins. For others it stands in for the couplings and fields below.
  [[nodiscard]] const Species* species() const { return species_.get(); }
  [[nodiscard]] const EnergyBins& bins() const { return bins_; }
  /// Fixed-point units in an energy of 1.
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] double to_real(Energy energy) const { return static_cast<double>(energy) / unit_; }
  /// The most that rounding the couplings and fields can have changed an energy, or a difference of
  /// two, as a real energy. 0 when none was rounded.
  [[nodiscard]] double rounding() const { return rounding_; }
  /// On a lattice, the field's part of that.
  [[nodiscard]] double field_rounding() const { return field_rounding_; }

  /// Whether every bin is a single energy: short-range lattices and edge lists whose couplings and
  /// fields are small multiples of one value. That value is then one unit.
  [[nodiscard]] bool exact_levels() const { return exact_levels_; }
  [[nodiscard]] const Symmetries& symmetries() const { return symmetries_; }

  /// Absent if the model is frustrated, as is any antiferromagnet with long range, an odd periodic
  /// side or a uniform field.
  [[nodiscard]] const std::optional<GroundStates>& ground() const { return ground_; }
  /// Whether lowest_bin() is known to hold the states of ground() and no other, so that a table can
  /// be anchored on it. A weak field or an open corner can put other states in that bin. Of edge
  /// lists, only connected ferromagnets with exact levels qualify.
  [[nodiscard]] bool ground_known() const { return ground_known_; }
  /// ln of the number of states in ground(), which must be there.
  [[nodiscard]] double ln_ground_states() const { return ground_.value().ln_count; }

  /// The most that one flip can change the energy: 2 (Σ|J| + |h|) at the strongest site. Unless the
  /// levels are exact, it spans bins_per_flip bins.
  [[nodiscard]] Energy flip_energy() const { return flip_energy_; }
  /// The most bins that one flip can move.
  [[nodiscard]] int reach() const;
  /// Bounds on the spectrum, not always attained. The state with all spins up has E = 0, and a
  /// negative coupling or field puts others below it.
  [[nodiscard]] Energy least_energy() const { return least_energy_; }
  [[nodiscard]] int lowest_bin() const { return bins_.of(least_energy_); }
  [[nodiscard]] int highest_bin() const { return bins_.of(most_energy_); }
  /// At infinite temperature. For Ising spins it is exact: ΣJ over pairs + Σh.
  [[nodiscard]] Energy mean_energy() const { return mean_energy_; }

  /// h at a site; the same at every site of a lattice.
  [[nodiscard]] Energy field(int site) const { return fields_.empty() ? 0 : fields_[site]; }
  /// Σh: half the energy of the state with all spins down.
  [[nodiscard]] Energy field_sum() const { return field_sum_; }

  /// Long-range lattices couple every pair, and keep one row of couplings instead of lists.
  [[nodiscard]] bool dense() const { return spec_.interaction == Interaction::long_range; }
  /// J between any two sites, strength included; 0 on the diagonal.
  [[nodiscard]] Energy coupling(int i, int j) const;
  /// Empty if dense().
  [[nodiscard]] std::span<const Neighbour> neighbours(int site) const;
  /// If dense(): J between site 0 and each site, all of one sign. That is J by displacement, where
  /// a displacement counts modulo the side along a periodic axis, and without its sign along an
  /// open one.
  [[nodiscard]] const std::vector<Energy>& row() const { return row_; }

 private:
  void build_long_range(Precision precision);
  void build_sparse(Precision precision);
  void build_species();
  /// Of a term that adds either nothing to the energy, or twice this.
  void add_to_range(Energy value);
  void add_field(int site, Energy field);
  [[nodiscard]] bool isolates_lattice_ground(Energy weakest_site) const;

  Spec spec_;
  int spins_;
  double unit_ = 1;
  EnergyBins bins_;
  bool exact_levels_ = false;
  bool ground_known_ = false;
  Energy flip_energy_ = 0;
  Energy least_energy_ = 0;
  Energy most_energy_ = 0;
  Energy mean_energy_ = 0;
  std::shared_ptr<const Species> species_;
  std::vector<Energy> row_;
  std::vector<Neighbour> neighbours_;
  std::vector<std::size_t> first_neighbour_;
  double rounding_ = 0;
  double field_rounding_ = 0;
  std::vector<Energy> fields_;  // Empty if there is none.
  Energy field_sum_ = 0;
  Symmetries symmetries_;
  std::optional<GroundStates> ground_;
};

}  // namespace qdos::model
