// The states with weights (1 - s E/T')^((1-s)/s), for all T'.
//
// With a cut-off (s > 0), a new line takes over within a distance of T' that can lie far below a
// double's resolution. So a Place is (the highest line inside the cut-off, ln of T''s distance past
// that line as a share of the gap to the next). Without one, it is (0, ln T').
#pragma once

#include "thermo/ensembles/canonical.hpp"
#include "thermo/math/deformed.hpp"
#include "thermo/spectrum/spectrum.hpp"

namespace qdos::thermo {

struct PowerState {
  Place place;
  Moments moments;  ///< Under the weights; the energy counts from the ground state.
  double renyi = 0;
  Wide t_prime;
  Wide past_edge;  ///< The part of T' that the offset measures.
  Wide t_renyi;    ///< T' - sU
  Wide response;   ///< dU/dT'
};

/// An upper bound on R at the mean energy `mean`, which touches the true curve at `state`. It holds
/// if dT_R/dU ≥ -cooling between the two. That is always so for cooling = s, by Hölder's
/// inequality.
double renyi_bound(const PowerState& state, const Wide& mean, double cooling);
/// The mean energy between two states at which their bounds cross.
Wide crossing(const PowerState& low, const PowerState& high, double cooling);

class PowerFamily {
 public:
  /// The spectrum must outlive the family.
  PowerFamily(const Spectrum& spectrum, PowerLaw law) : spectrum_(&spectrum), law_(law) {}

  [[nodiscard]] const Spectrum& spectrum() const { return *spectrum_; }
  /// T' = 0 and T' = ∞. The states there have only their place, moments and entropy.
  [[nodiscard]] static Place coldest() { return {0, -infinity}; }
  [[nodiscard]] Place hottest() const { return {last_cell(), infinity}; }

  [[nodiscard]] PowerState at(const Place& place) const;
  /// Needs T' > 0.
  [[nodiscard]] Place locate(const Wide& t_prime) const;
  [[nodiscard]] Foothold foothold(const Place& place) const {
    return {spectrum_->lines()[place.cell].energy, width(place.cell)};
  }
  /// The place here that matches one in a slightly different spectrum: as far past the nearest line
  /// as that lay past its own.
  [[nodiscard]] Place match(const Place& place, const Foothold& foothold) const;
  /// The place whose ln T' is larger by `step`.
  [[nodiscard]] Place moved(const PowerState& from, const Wide& step) const;
  /// A place strictly between two others, for bisection; none when doubles cannot tell them apart.
  [[nodiscard]] std::optional<Place> split(Place low, const Place& high) const;

  /// An upper bound on dU/dT' between two states, which may be infinite.
  [[nodiscard]] double response_bound(const PowerState& low, const PowerState& high) const;

 private:
  [[nodiscard]] std::size_t last_cell() const {
    return law_.s > 0 ? spectrum_->lines().size() - 1 : 0;
  }
  [[nodiscard]] double width(std::size_t cell) const;

  const Spectrum* spectrum_;
  PowerLaw law_;
};

}  // namespace qdos::thermo
