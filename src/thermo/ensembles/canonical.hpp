// The canonical ensemble of one entropy, one parameter and one source of data.
#pragma once

#include <compare>
#include <cstddef>
#include <optional>
#include <vector>

#include "qdos/thermo/curve.hpp"
#include "thermo/math/deformed.hpp"
#include "thermo/math/root.hpp"

namespace qdos::thermo {

/// A position along the line of all stationary states, which runs by rising U. Each ensemble gives
/// the two numbers its own meaning, the same for all data that differ only by their errors.
struct Place {
  std::size_t cell = 0;
  double offset = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is the compiler's own, in the defaulted body.
  friend std::partial_ordering operator<=>(const Place&, const Place&) = default;
};

/// The gap between two lines of a spectrum that a Place lies in, by which the place can be found in
/// a spectrum with other lines.
struct Foothold {
  double energy = 0;  ///< Of the lower line.
  double width = 1;   ///< The unit of the place's offset.
};

struct State {
  double ln_t = 0;
  Quantities values{};    ///< U and F count from Canonical::zero().
  double excitation = 0;  ///< The normalised mean energy above the ground state.
  std::optional<Auxiliary> auxiliary{};
  Place place{};
  Foothold foothold{};
};

/// The defaults suit an ensemble with one state at each temperature.
class Canonical {
 public:
  virtual ~Canonical() = default;

  [[nodiscard]] virtual double zero() const = 0;
  /// The excitations at T = 0 and T = ∞.
  [[nodiscard]] virtual Span excitations() const = 0;
  /// The state of lowest free energy.
  virtual State equilibrium(double ln_t) = 0;

  /// The entropy, if the states are those of a PowerFamily at their own T'.
  [[nodiscard]] virtual std::optional<PowerEntropy> power_entropy() const { return std::nullopt; }
  /// Whether one temperature can have several states.
  [[nodiscard]] virtual bool may_loop() const { return false; }
  /// The state at ln_t on the same branch as `from`, which may belong to slightly different data.
  virtual State follow(const State& /*from*/, double ln_t) { return equilibrium(ln_t); }
  /// The state at the same place as `from`, which may belong to slightly different data.
  virtual State revisit(const State& from) { return equilibrium(from.ln_t); }
  /// Enough states to draw all loops, by rising U, covering at least these logarithms of T. None
  /// if there is no more to draw than the equilibrium curve.
  virtual std::vector<State> branches(const Span& /*ln_t*/) { return {}; }
  /// The state at ln_t between two neighbours from branches() whose temperatures enclose it.
  virtual State between(const State& /*first*/, const State& /*second*/, double ln_t) {
    return equilibrium(ln_t);
  }
};

}  // namespace qdos::thermo
