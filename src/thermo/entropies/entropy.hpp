// What the rest of the layer needs to know of an entropy. Each has one file in entropies/.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "thermo/ensembles/canonical.hpp"
#include "thermo/spectrum/spectrum.hpp"

namespace qdos::thermo {

/// The entropy of Ω equally likely states.
struct Equiprobable {
  Wide entropy;
  double ln_slope = 0;  ///< ln(dS / d ln Ω)
};

struct Entropy {
  std::string_view name;
  std::string_view parameter;  ///< "q" or "kappa".
  Span parameter_range;
  std::vector<Averages> averages;  ///< Those for which it is defined, the usual ones first.
  Equiprobable (*equiprobable)(double parameter, double ln_omega);
  /// The spectrum must outlive the ensemble.
  std::unique_ptr<Canonical> (*canonical)(const Spectrum&, double parameter, Averages);
};

/// Past these limits 1 - q or 1 - 1/q keeps too few of the digits of q.
constexpr Span q_range{1e-6, 1e6};

Entropy tsallis();
Entropy renyi();
Entropy kaniadakis();

inline std::vector<Entropy> all_entropies() { return {tsallis(), renyi(), kaniadakis()}; }

/// Throws std::invalid_argument for an unknown name.
Entropy find_entropy(const std::string& name);

}  // namespace qdos::thermo
