// The level table: the one value that passes from sampling to thermodynamics.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qdos/levels/moments.hpp"

namespace qdos::levels {

/// A slice of a bin's inner energy distribution.
struct Part {
  double energy = 0;  ///< Mean over the slice.
  double share = 0;   ///< Fraction of the bin's states; positive, and 1 in sum over a bin.
  double abs_m = 0;   ///< Mean over the slice; meaningful when the level has an abs_m.
  /// Its states lie from energy - below to energy + above. Both are 0 for a single energy, and in
  /// tables that did not record them.
  double below = 0;
  double above = 0;
  Moments moments{};  ///< Meaningful when the level has them.

  static void fields(auto& archive, auto& self) {
    archive(self.energy, self.share, self.abs_m, self.below, self.above, self.moments);
  }
};

/// A non-empty energy bin.
struct Level {
  std::int64_t bin = 0;
  double energy = 0;  ///< Mean over the bin.
  double ln_omega = 0;
  double ln_omega_error = 0;             ///< Standard error; 0 when exact, NaN when withheld.
  std::optional<double> abs_m{};         ///< Mean |M| over the bin, where known.
  std::optional<std::uint64_t> count{};  ///< After enumeration.
  std::vector<Part> parts{};  ///< By rising energy. Empty when all states have the same energy.
  std::optional<Moments> moments{};  ///< Where known.

  static void fields(auto& archive, auto& self) {
    archive(self.bin, self.energy, self.ln_omega, self.ln_omega_error, self.abs_m, self.count,
            self.parts, self.moments);
  }
};

/// One independent direction of a table's statistical error: a small change to every level at once.
/// The variance of any f(table) is the sum over deviations of (f(table + deviation) - f(table))².
struct Deviation {
  std::vector<double> ln_omega;  ///< One entry a level.
  std::vector<double> abs_m;     ///< One entry a level, or none.
  /// Further changes to the lowest parts, counted through the parts of all levels in order. Later
  /// parts, which may be all, change with their level alone.
  std::vector<double> part_ln_share{};
  std::vector<double> part_abs_m{};     ///< As many entries as part_ln_share.
  std::vector<double> part_energy{};    ///< Of the mean. As many again, or none.
  std::vector<Moments> moments{};       ///< One entry a level, or none.
  std::vector<Moments> part_moments{};  ///< As many entries as part_ln_share, or none.

  static void fields(auto& archive, auto& self) {
    archive(self.ln_omega, self.abs_m, self.part_ln_share, self.part_abs_m, self.part_energy,
            self.moments, self.part_moments);
  }
};

/// What fixes the additive constant of ln Ω.
enum class Anchor {
  ground,  ///< The known degeneracy of the ground state.
  total,   ///< The number of all states.
  both,
};

/// What all sizes of one model share, besides its dimension and α. A table that was read from
/// dos.h5 has it from the stored input.
struct Family {
  double strength = 1;  ///< Multiplies every J.
  bool kac = false;     ///< In place of `strength`, each spin's ΣJ is 1.
  double field = 0;     ///< The uniform one.
  bool all_images = false;
  std::array<int, 3> proportions{1, 1, 1};  ///< A lattice's sides, over their common divisor.
  std::array<bool, 3> open{};               ///< By axis.
  /// Tells apart unit cells, shells and kinds of site. Empty for Ising spins with none of those.
  std::string structure{};

  friend bool operator==(const Family&, const Family&) = default;
  static void fields(auto& archive, auto& self) {
    archive(self.strength, self.kac, self.field, self.all_images, self.proportions, self.open,
            self.structure);
  }
};

/// A column that tells one table's results from those of others, such as a key that was scanned.
struct Label {
  std::string name;
  std::string value;

  friend bool operator==(const Label&, const Label&) = default;
};

/// The name of the label that numbers the samples of a model with disorder.
constexpr std::string_view sample_label = "sample";

/// What thermodynamics may know of the system behind a table.
struct System {
  std::optional<int> spins{};      ///< Unknown for some tables from other codes.
  std::optional<int> dimension{};  ///< Regular lattices only.
  std::optional<double> alpha{};   ///< Long-range lattices only.
  /// Bins to the energy of one flip, the period with which a binned Ω is modulated. Absent when
  /// every level is a single energy.
  std::optional<int> bins_per_flip{};
  /// Bin k holds the energies in bin_origin + [k, k + 1) × bin_width.
  std::optional<double> bin_width{};
  /// The most that rounding can have changed an energy, or a difference of two. On a lattice
  /// without frustration, only that of the field counts. Absent in tables that record neither this
  /// nor the widths of parts.
  std::optional<double> rounding{};
  Family family{};
  double bin_origin = 0;      ///< The energy of the state with all spins up.
  int states = 2;             ///< Of one site.
  std::optional<int> side{};  ///< L, the cells along a lattice's first axis.
  /// Where the table was read from. None of these is stored with it.
  std::string source{};
  std::vector<Label> labels{};
  /// Of a sample of a study: the seed of its disorder, and its number.
  std::optional<std::array<std::uint64_t, 2>> draws{};

  /// ln of the number of all states. Needs the spins.
  [[nodiscard]] double ln_states() const { return spins.value() * std::log(states); }

  static void fields(auto& archive, auto& self) {
    archive(self.spins, self.dimension, self.alpha, self.bins_per_flip, self.bin_width,
            self.rounding, self.family, self.bin_origin, self.states, self.side);
  }
};

/// ln ΣΩ less ln of the number of all states, where that sum was not imposed.
struct Closure {
  double misfit = 0;
  double error = 0;

  static void fields(auto& archive, auto& self) { archive(self.misfit, self.error); }
};

/// The lowest energy that a method found.
struct Ground {
  double energy = 0;               ///< Of `state`, from the couplings as given.
  double ln_degeneracy = 0;        ///< NaN if the table has not counted its states yet.
  double ln_degeneracy_error = 0;  ///< NaN when unknown.
  bool proven = false;             ///< No state lies lower.
  std::string state{};             ///< One such state: a letter for each site.

  static void fields(auto& archive, auto& self) {
    archive(self.energy, self.ln_degeneracy, self.ln_degeneracy_error, self.proven, self.state);
  }
};

/// What the numbers of an observable are the means of, in the places of |M|, M, M² and M⁴.
enum class Form : std::uint8_t {
  order,    ///< O, 0, O² and O⁴
  length,   ///< The same, but with ξ² O² in the place of M.
  overlap,  ///< Those of Σ s s'. The levels count pairs of states by the sum of their energies.
};

/// A quantity that was measured besides M, as a table of its own in which it stands for M. Unless
/// it is an overlap, it has the levels, parts and deviations of the table that holds it.
struct Observable {
  std::string name;
  Form form = Form::order;
  std::vector<Level> levels{};
  std::vector<Deviation> deviations{};

  static void fields(auto& archive, auto& self) {
    archive(self.name, self.form, self.levels, self.deviations);
  }
};

/// The states that have one energy and one M.
struct JointLine {
  double energy = 0;
  double m = 0;
  double ln_omega = 0;

  static void fields(auto& archive, auto& self) { archive(self.energy, self.m, self.ln_omega); }
};

struct LevelTable {
  System system;
  std::vector<Level> levels;          ///< By rising energy.
  std::vector<Deviation> deviations;  ///< Empty when exact, or when the errors are unknown.
  Anchor anchor = Anchor::ground;
  std::optional<Closure> closure;
  bool finished = true;  ///< False for the interim table of a run that has not met its target.
  std::optional<Ground> ground{};
  std::vector<Observable> observables{};
  std::vector<JointLine> joint{};  ///< Ω(E, M) by rising E and then M, if it was counted.

  static void fields(auto& archive, auto& self) {
    archive(self.system, self.levels, self.deviations, self.anchor, self.closure, self.finished,
            self.ground, self.observables, self.joint);
  }
};

/// Of a table that was read from text: the most that printing can have changed each number.
struct PrintedDigits {
  double energy = 0;
  std::vector<double> ln_omega{};  ///< One entry a level, or none.
};

/// Whether the two are known to differ in their size alone.
bool share_model(const System& a, const System& b);

/// Null if the table has none of that name.
const Observable* find_observable(const LevelTable& table, const std::string& name);

/// The table in which one of its observables stands for M.
LevelTable table_of(const LevelTable& table, const Observable& observable);

/// ln ΣΩ over the table.
double ln_total(const LevelTable& table);

/// How each deviation changes that. One may multiply the states of a level many times over.
std::vector<double> total_changes(const LevelTable& table);

/// With its standard error from the deviations. Needs system.spins.
Closure measure_closure(const LevelTable& table);

/// Sets every ln_omega_error from the deviations.
void set_errors_from_deviations(LevelTable& table);

/// Whether the degeneracy is exact, as that of a model without frustration is.
bool known_without_table(const Ground& ground);

/// For a table whose errors nothing backs. It loses its deviations and its closure. Its other
/// errors become NaN, and so does a degeneracy that came from it.
void withhold_errors(LevelTable& table);
bool errors_withheld(const LevelTable& table);

/// Whether a part without a width, or a level without parts, is known to be a single energy.
bool records_widths(const LevelTable& table);

/// Sets the degeneracy and its error to those of the table's lowest line: the first part of its
/// first level, or that level if it has no parts.
void measure_degeneracy(const LevelTable& table, Ground& ground);

}  // namespace qdos::levels
