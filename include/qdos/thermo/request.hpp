// Which curves to compute from a level table.
#pragma once

#include <string>
#include <vector>

namespace qdos::thermo {

enum class Averages { escort, standard, unnormalized };
enum class Ensemble { canonical, microcanonical };

struct Request {
  std::string entropy = "tsallis";
  std::vector<double> q{};      ///< One curve each, for entropies whose parameter is q.
  std::vector<double> kappa{};  ///< Likewise for the Kaniadakis entropy.
  /// Logarithms, since T can lie past the range of a double. None: a grid that resolves each curve.
  std::vector<double> ln_temperatures{};
  Averages averages = Averages::escort;
  Ensemble ensemble = Ensemble::canonical;
  bool branches = false;  ///< The raw loops, instead of the equilibrium curve.
  bool errors = true;     ///< Carry the table's deviations through to standard errors.
};

}  // namespace qdos::thermo
