// The Boltzmann distribution of the energy, P(E), which shows a first-order transition as two
// peaks.
#pragma once

#include <optional>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "qdos/thermo/wide.hpp"

namespace qdos::thermo {

struct Histogram {
  struct Bar {
    double value = 0;  ///< The energy of a level, or M.
    double ln_probability = 0;
    std::optional<double> ln_error{};
    Wide free_energy{};  ///< -T ln of the weights of its states. For M only.
  };
  double ln_t = 0;
  std::vector<Bar> bars{};
};

/// With a bar for each level.
Histogram histogram_at(const levels::LevelTable& table, double ln_t, bool errors = true);

/// P(M), from the table's Ω(E, M).
Histogram magnetization_histogram(const levels::LevelTable& table, double ln_t);

/// Where two peaks of P(E) are equally high.
struct Coexistence {
  double ln_t = 0;
  double latent_heat = 0;  ///< The distance of the peaks.
  double barrier = 0;      ///< ln(peak / valley)
  double energy = 0;       ///< That of the lower peak.
};

struct FirstOrder {
  Coexistence value;
  std::optional<Coexistence> error{};
};

/// Of the peaks that lie furthest apart. None if they are within a few flips of each other, as in
/// the comb of the lowest levels, or if the valley is less than three standard errors deep, or half
/// of its depth goes when P(E) is smoothed over a flip.
std::optional<FirstOrder> find_first_order(const levels::LevelTable& table);

}  // namespace qdos::thermo
