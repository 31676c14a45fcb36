// The microcanonical ensemble: S(E) from Ω(E) equally likely states, and 1/T = dS/dE.
#pragma once

#include <vector>

#include "qdos/thermo/curve.hpp"
#include "thermo/curves/profile.hpp"
#include "thermo/entropies/entropy.hpp"

namespace qdos::thermo {

struct MicrocanonicalData {
  std::vector<Profile> profiles;  ///< As from smooth_profiles.
  KnownMeans known{};
  bool errors = false;
};

/// Without temperatures in the request: a point for each level at which T is positive, and more
/// towards T = ∞. With them: the energy of lowest F at each, or every energy if it asks for
/// branches.
std::vector<Point> microcanonical_points(const MicrocanonicalData& data, const Entropy& entropy,
                                         double parameter, const Request& request);

}  // namespace qdos::thermo
