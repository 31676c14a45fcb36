// What is measured of a state besides M. Each observable has a small file in this folder, and knows
// nothing of methods, tables or errors.
#pragma once

#include <complex>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "levels/reading.hpp"
#include "model/sites.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

/// A weight for each site, of size 1 at most. A state's amplitude is Σ weight × s.
using Wave = std::vector<std::complex<double>>;

struct Observable {
  std::string name;
  levels::Form form = levels::Form::order;
  std::vector<Wave> waves{};
  /// From the squared amplitudes of the waves, in a unit in which none passes 1. Nor may any of the
  /// numbers that it gives. That of an order is from its one wave.
  std::function<levels::Reading(std::span<const double> squares)> read =
      [](std::span<const double> squares) { return levels::Reading::of_square(squares[0]); };
  double signed_unit = 1;  ///< Multiplies the number in the place of M, besides that unit.
};

/// Those of one model.
struct Observables {
  model::Sites sites{};
  double unit = 1;  ///< Of the amplitudes: a power of two.
  std::vector<Observable> of_states{};
  bool overlap = false;  ///< Σ s s' of two states is asked for.

  [[nodiscard]] bool empty() const { return of_states.empty() && !overlap; }
  /// The squared amplitude in that unit, from the sum of a wave over the sites in each state.
  [[nodiscard]] double square(std::span<const std::complex<double>> by_state) const;
  /// `table` has the means of its readings in the place of M.
  [[nodiscard]] levels::Observable tabulated(const Observable& observable,
                                             levels::LevelTable table) const;
};

constexpr const char* staggered_name = "staggered";
constexpr const char* overlap_name = "overlap";

/// Those that are asked for, and the staggered order of an antiferromagnet. This and the functions
/// below throw std::invalid_argument, whose text starts with the key at fault.
Observables observables_of(const model::Spec& spec);

/// The names that need no wave vector.
std::vector<std::string> built_in_observables();

/// e^(ik·r), with k in units of the reciprocal cell.
Wave plane_wave(const model::Spec& spec, const std::string& name, const std::vector<double>& k);

/// `orders` are those that have been listed, with or without a wave vector.
Observable staggered(const model::Spec& spec, const std::vector<Observable>& orders);
Observable correlation_length(const model::Spec& spec, const std::vector<Observable>& orders);

/// Whether there are two sublattices, and every coupling favours the state in which they differ.
bool is_antiferromagnet(const model::Spec& spec);

/// Whether all that is to be measured is the staggered order, and inverting a sublattice turns the
/// levels upside down. A table of the whole spectrum then has it already, as the M of the level
/// opposite.
bool in_mirror(const model::Spec& spec, const Observables& observables);
levels::Observable staggered_in_mirror(const levels::LevelTable& table);

}  // namespace qdos::methods
