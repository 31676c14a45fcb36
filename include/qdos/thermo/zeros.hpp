// Fisher zeros: the complex β at which Z = Σ Ω e^(-βE) vanishes.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "qdos/levels/level_table.hpp"

namespace qdos::thermo {

/// The errors are NaN where the table's are withheld.
struct Zero {
  std::complex<double> beta;
  double real_error = 0;
  double imag_error = 0;
};

struct Zeros {
  /// Why there are no more.
  enum class End {
    count,           ///< As many as were asked for.
    unresolved,      ///< From `reach` on, the data cannot tell somewhere whether Z vanishes.
    period,          ///< The energies are evenly spaced, so the rest mirror and repeat these.
    no_others,       ///< None exist.
    effort,          ///< The search was given up.
    errors_unknown,  ///< The table's are withheld, so any zero may be missing, or be noise.
  };

  levels::System system{};
  bool finished = true;
  /// By rising Im β, and then Re β. None is missing with 0 < Im β < reach and Re β ≥ least_real.
  /// So some may lie a few errors below least_real.
  std::vector<Zero> zeros{};
  End end = End::count;
  double reach = 0;
  double least_real = 0;  ///< Above 0 only for a table that may stop short of T = ∞.
  /// The table is neither exact nor has deviations, so its noise was guessed from its roughness.
  bool noise_guessed = false;
};

/// Up to `count` zeros, as far as the table resolves them. `digits` is for a table read from text.
/// Throws std::invalid_argument for a table without levels, or a count of 0.
Zeros find_zeros(const levels::LevelTable& table, std::size_t count,
                 const levels::PrintedDigits& digits = {});

}  // namespace qdos::thermo
