// What stays the same all through a run.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "methods/how/walkers/kind.hpp"
#include "methods/how/walkers/probe.hpp"
#include "methods/settings.hpp"

namespace qdos::methods::how {

/// The windows on either side of the peak of ln Ω. Each pass goes along one leg.
enum Leg : std::uint8_t { cold_leg, hot_leg };
inline constexpr std::array legs{cold_leg, hot_leg};

/// The thermal range is sampled until this far below the peak of ln Ω, on its far side.
constexpr double thermal_depth = 8;

/// Tests restrict a run, to send a small model down the paths of a large or a wide one.
struct Means {
  Repertoire repertoire = Repertoire::all_moves;
  /// Past this, cells are twice as wide. The root's memory grows with their number, and with the
  /// square of their number to a flip.
  int most_fine_cells = 1 << 18;
};

struct Problem {
  Problem(const model::Spec& spec, const Settings& its_settings, Means means,
          Observables observables = {});
  Problem(const Problem&) = delete;  // The walkers refer to the model.
  Problem& operator=(const Problem&) = delete;

  [[nodiscard]] const Traits& traits() const { return own_traits; }
  [[nodiscard]] bool full() const { return settings.energy_range == EnergyRange::full; }
  /// Whether the leg goes on to the end of the spectrum.
  [[nodiscard]] bool whole(Leg leg) const { return leg == cold_leg || full(); }
  /// If that end is known, half of the replicas set out from there.
  [[nodiscard]] bool two_sided(Leg leg) const { return whole(leg) && traits().proven[leg]; }
  [[nodiscard]] bool starts_disordered(Leg leg, int replica) const {
    return !two_sided(leg) || replica % 2 == 1;
  }

  /// An energy of the model, as the user states it.
  [[nodiscard]] double stated(Energy energy) const { return energy_origin + model.to_real(energy); }

  model::Model model;  ///< The schedule reads its scale of energy and its number of states.
  Settings settings;
  std::unique_ptr<WalkerKind> walkers;
  Probe probe;
  Traits own_traits;     ///< Those of the walkers, but no observable has a mirror image.
  int cells_per_flip;    ///< Of the even cells.
  double energy_origin;  ///< Added to an energy of the model, it gives the user's.
};

}  // namespace qdos::methods::how
