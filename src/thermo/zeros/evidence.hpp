// The terms of Z, with all that is uncertain about them.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "qdos/levels/level_table.hpp"

namespace qdos::thermo::zeros {

struct Term {
  double energy = 0;  ///< Above the lowest.
  double ln_omega = 0;
  double bound = 0;       ///< On the error of ln Ω, where that is no random variable.
  double variance = 0;    ///< The largest that the energies of its states can have.
  std::size_t group = 0;  ///< Neighbours that every direction changes alike share one.
};

/// One independent direction of error. It changes ln of each group's term by a + bβ + cβ²; these
/// are the lists of a, b and c. Groups past the end of a list have 0.
using Direction = std::array<std::vector<double>, 3>;

struct Evidence {
  std::vector<Term> terms;  ///< By rising energy.
  std::vector<Direction> directions;
  double energy_bound = 0;        ///< On the error of any energy.
  std::optional<double> spacing;  ///< Every energy is a multiple of this.
  double spacing_bound = 0;       ///< On its relative error, which scales all zeros and loses none.
  double least_real = 0;          ///< Below this Re β, levels that the table lacks may matter.
  bool noise_guessed = false;
};

Evidence gather_evidence(const levels::LevelTable& table, const levels::PrintedDigits& digits);

}  // namespace qdos::thermo::zeros
