// The scaling laws that put curves of different sizes on top of each other.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "qdos/thermo/curve.hpp"
#include "qdos/thermo/wide.hpp"

namespace qdos::thermo {

/// Ñ = (N^(1 - α/d) - α/d) / (1 - α/d), which is 1 + ln N at α = d. It is 1 for all but long-range
/// lattices. The size of the model's strength multiplies it, and Kac's strength makes it 1.
double n_tilde(const levels::System& system);

struct Scales {
  double spins = 0;   ///< N, the scale of M.
  double energy = 0;  ///< N Ñ, the scale of U, F and σ.
  Wide a{};           ///< A_q, the entropy of N free spins. F is a function of T A_q / N Ñ.
  Wide a_u{};         ///< U, M and σ are functions of T A^U / N Ñ.
  Wide a_s{};         ///< S / A_q is a function of T A^S / N Ñ.
};

/// Absent when the number of spins is unknown.
std::optional<Scales> scales_of(const Curve& curve);

/// How well one scaled quantity agrees across sizes.
struct Collapse {
  std::string entropy;
  double parameter = 1;
  std::string quantity;  ///< "U", "M", "S" or "F".
  int sizes = 0;
  /// The standard deviation across sizes, as an RMS over the shared range of the logarithm of the
  /// scaled temperature, divided by the quantity's span there. 0 is a perfect collapse. Absent
  /// when the curves share no range.
  std::optional<double> merit{};
};

/// Compares the curves that have the same parameter; they must be canonical equilibrium curves.
/// Throws std::invalid_argument unless each parameter has two or more, all with known N.
std::vector<Collapse> measure_collapse(const std::vector<Curve>& curves);

}  // namespace qdos::thermo
