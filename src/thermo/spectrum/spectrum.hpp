// A level table as a flat list of energies, laid out for fast weighted sums.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "qdos/thermo/curve.hpp"
#include "qdos/thermo/wide.hpp"
#include "thermo/spectrum/blocks.hpp"
#include "thermo/spectrum/line.hpp"
#include "thermo/spectrum/magnetization.hpp"

namespace qdos::thermo {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// A line that weighs less than the heaviest by this much, as a logarithm, is left out of sums.
constexpr double negligible_ln = 45;

/// Of a weighted set of states. Wide, since M² or the variance may come from excitations alone.
struct MagneticMeans {
  double abs_m = 0;
  Wide variance{};  ///< Of |M|.
  WideMoments moments{};

  static MagneticMeans of(const Reading& means, double variance);
  static MagneticMeans of(const Reading& means) { return of(means, means.variance()); }
  /// Into the members of `values` that are known.
  void report(KnownMeans known, Quantities& values) const;
};

/// A weighted set of states. Sums of these never cancel, however unequal the weights.
struct Moments {
  Wide weight{};
  Wide mean{};                              ///< Of the energy.
  Wide variance{};                          ///< Of the energy.
  std::optional<MagneticMeans> magnetic{};  ///< A sum has them if both its terms do.

  static Moments of(const Line& line, const Wide& weight) {
    return {weight, line.energy, 0, MagneticMeans::of(line.magnetization)};
  }
};
Moments operator+(const Moments& a, const Moments& b);

class Spectrum {
 public:
  explicit Spectrum(const levels::LevelTable& table);
  /// Of lines in any order, whose energies count from `origin`.
  Spectrum(std::vector<Line> raw, double origin, KnownMeans known);

  /// By strictly rising energy, from 0.
  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  [[nodiscard]] double ground_energy() const { return ground_energy_; }
  [[nodiscard]] KnownMeans known() const { return known_; }
  /// All states with equal weight: infinite temperature.
  [[nodiscard]] const Moments& whole() const { return whole_; }

  /// The fewest states that can share an energy: one and its inverse, unless a field tells them
  /// apart.
  [[nodiscard]] double fewest_states() const;

 private:
  std::vector<Line> lines_;
  double ground_energy_ = 0;
  KnownMeans known_;
  Moments whole_;
  Blocks blocks_;
};

/// The table's lines as they are listed, at their own energies, with `deviation` added if given.
std::vector<Line> flatten(const levels::LevelTable& table, const levels::Deviation* deviation);

}  // namespace qdos::thermo
