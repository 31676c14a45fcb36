// A model as the user states it: H = Σ J (1 - s s') over distinct pairs + Σ h (1 - s) over spins,
// unless its sites are of another kind, or an edge list has another convention.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace qdos::model {

enum class Interaction { short_range, long_range, edge_list };

/// What sits on a site. src/model/sites.cpp has the energies of all but the first.
enum class Kind { ising, potts, blume_capel, species };

enum class Boundary { periodic, open };

/// Which copies of a spin along the periodic axes a long-range coupling reaches.
enum class Images { nearest, all };

/// What the numbers of an edge list mean. Each pair counts once.
enum class Convention {
  qdos,     ///< Σ J (1 - s s') + Σ h (1 - s)
  minus,    ///< -Σ J s s' - Σ h s
  plus,     ///< Σ J s s' + Σ h s
  qubo,     ///< Σ J x x' + Σ h x, with x = (1 + s) / 2. `strength` multiplies site_fields too.
  max_cut,  ///< -Σ J (1 - s s') / 2. It has no fields.
};

/// A coupling between two different spins, counted from 0. No pair appears twice in one shell.
struct Bond {
  int i = 0;
  int j = 0;
  double coupling = 0;
  int shell = 0;  ///< Which of the matrices of Spec::pair_energy it has.
};

/// A field on one spin, counted from 0. No spin appears twice.
struct SiteField {
  int site = 0;
  double field = 0;
};

constexpr int max_dimension = 3;

/// Cartesian, and 0 past the dimension.
using Position = std::array<double, max_dimension>;

/// Only its shape counts: nearest neighbours are 1 apart.
struct UnitCell {
  std::string name;               ///< Empty for one that the user gives.
  std::vector<Position> vectors;  ///< One for each axis.
  std::vector<Position> sites;
};

/// Symmetric, by state.
using Matrix = std::vector<std::vector<double>>;

/// An item of the input's `observables`.
struct Asked {
  std::string name;
  std::vector<double> wave_vector{};  ///< In units of the reciprocal cell; none if it is built in.
};

enum class Distribution { none, plus_minus, gaussian };

/// Samples of a model, which are numbered from `first`.
struct Disorder {
  Distribution couplings = Distribution::none;  ///< Each multiplies the model's own.
  Distribution fields = Distribution::none;     ///< Each is added to the model's own...
  double field_strength = 1;                    ///< ...times this.
  double dilution = 0;                          ///< The chance that a bond is removed.
  int samples = 1;
  int first = 1;
  std::uint64_t seed = 1;
};

/// A hypercube's periodic side is 3 or more, any other 1 or more, and there are at least two spins.
struct Spec {
  Interaction interaction = Interaction::short_range;
  double alpha = 0;  ///< J = 1/r^alpha; long-range only.
  /// One for each axis of a lattice; for an edge list, N alone.
  std::vector<int> sides{0};
  int bins_per_flip = 4;      ///< The paper's ξ; unused where the levels are exact.
  std::vector<Bond> bonds{};  ///< Edge list only.
  std::array<Boundary, max_dimension> boundary{};  ///< By axis; lattices only.
  Images images = Images::nearest;  ///< `all` needs alpha > periodic_axes() > 0; long-range only.
  double strength = 1;              ///< Multiplies every J, and is not 0.
  bool kac = false;  ///< In place of `strength`, the factor that makes a spin's mean ΣJ equal 1.
  double field = 0;  ///< On every spin.
  std::vector<SiteField> site_fields{};  ///< Added to `field`; edge list only.

  Convention convention = Convention::qdos;  ///< Edge list only.
  double offset = 0;                         ///< Added to H.

  std::optional<UnitCell> cell{};  ///< None for a hypercube. The sides count cells.
  std::vector<double> shells{};    ///< J for first, second, ... neighbours; short-range only.
  bool from_lattice = false;       ///< An edge list that was made from one.

  Kind kind = Kind::ising;
  int states = 2;                     ///< Of a site.
  double crystal_field = 0;           ///< Blume-Capel's Δ.
  std::vector<Matrix> pair_energy{};  ///< Of species: one matrix, or one for each shell.
  std::vector<double> site_energy{};  ///< Of species, by state; or none.
  std::vector<double> values{};       ///< Likewise. Their sum is M.

  std::vector<Asked> observables{};    ///< What is to be measured besides M.
  std::optional<Disorder> disorder{};  ///< A method works on the first sample.

  [[nodiscard]] int dimension() const { return static_cast<int>(sides.size()); }
  [[nodiscard]] bool equal_sides() const {
    return std::ranges::count(sides, sides[0]) == dimension();
  }
  /// The key that sets its size.
  [[nodiscard]] const char* size_key() const {
    if (interaction == Interaction::edge_list && !from_lattice) return "model.couplings";
    return equal_sides() ? "model.size" : "model.shape";
  }
  [[nodiscard]] bool wraps(int axis) const { return boundary.at(axis) == Boundary::periodic; }
  [[nodiscard]] int periodic_axes() const {
    int count = 0;
    for (int axis = 0; axis < dimension(); ++axis) count += static_cast<int>(wraps(axis));
    return count;
  }
  [[nodiscard]] int spins() const {
    int count = cell ? static_cast<int>(cell->sites.size()) : 1;
    for (const int side : sides) count *= side;
    return count;
  }
};

constexpr int max_spins = 1'000'000;
constexpr int max_states = 62;
constexpr int max_bins_per_flip = 64;

}  // namespace qdos::model
