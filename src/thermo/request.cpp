#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "qdos/thermo/curve.hpp"
#include "thermo/entropies/entropy.hpp"

namespace qdos::thermo {

std::vector<std::string> entropy_names() {
  std::vector<std::string> names;
  for (const Entropy& entropy : all_entropies()) names.emplace_back(entropy.name);
  return names;
}

Entropy find_entropy(const std::string& name) {
  for (const Entropy& entropy : all_entropies()) {
    if (entropy.name == name) return entropy;
  }
  throw std::invalid_argument(
      fmt::format("entropy: '{}' is not one of {}", name, fmt::join(entropy_names(), ", ")));
}

std::string parameter_name(const std::string& entropy) {
  return std::string(find_entropy(entropy).parameter);
}

void check_request(const Request& request) {
  const Entropy entropy = find_entropy(request.entropy);
  const bool takes_q = entropy.parameter == "q";
  if (!(takes_q ? request.kappa : request.q).empty()) {
    throw std::invalid_argument(fmt::format("{0}: the {1} entropy takes {2}, not {0}",
                                            takes_q ? "kappa" : "q", entropy.name,
                                            entropy.parameter));
  }
  const std::vector<double>& values = takes_q ? request.q : request.kappa;
  if (values.empty()) {
    throw std::invalid_argument(fmt::format("{}: the {} entropy needs at least one value",
                                            entropy.parameter, entropy.name));
  }
  const Span& range = entropy.parameter_range;
  for (const double value : values) {
    if (value >= range.low && value <= range.high) continue;
    throw std::invalid_argument(fmt::format(
        "{}: must {}lie between {:g} and {:g}, but is {}", entropy.parameter,
        range.low > 0 && value <= 0 ? "be positive and " : "", range.low, range.high, value));
  }
  // Escort averages are the default; with no q to raise p to, they are the standard ones.
  if (request.averages != Averages::escort &&
      std::ranges::count(entropy.averages, request.averages) == 0) {
    throw std::invalid_argument(
        fmt::format("averages: the {} entropy is not defined with these averages", entropy.name));
  }
  if (request.ensemble == Ensemble::microcanonical && request.averages != Averages::escort) {
    throw std::invalid_argument("averages: the microcanonical ensemble takes no averages");
  }
  for (const double ln_t : request.ln_temperatures) {
    if (std::abs(ln_t) <= 1e9 * std::numbers::ln10) continue;
    throw std::invalid_argument("temperatures: must lie between 1e-1000000000 and 1e+1000000000");
  }
}

}  // namespace qdos::thermo
