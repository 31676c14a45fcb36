#include "methods/how/walkers/kind.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qdos::methods::how {

Forecast Forecast::for_spins(int spins) const {
  const double size = spins / 1000.0;
  return {least_cost * std::pow(size, 1.1), price * std::pow(size, 2.2)};
}

double Forecast::cost(double target_error) const {
  return std::max(least_cost, price / (target_error * target_error));
}

Pace WalkerKind::survey_pace() const {
  const Pace usual = pace(0, 0.5);
  const std::int64_t attempts = std::min(usual.attempts, 8 + (usual.attempts + 7) / 8);
  const double share = static_cast<double>(attempts) / static_cast<double>(usual.attempts);
  return {attempts, 0, usual.step_cost * (1 + share) / 2};
}

model::Precision precision_for(const model::Spec& spec) {
  return spec.interaction == model::Interaction::long_range ? model::Precision::sampling
                                                            : model::Precision::counting;
}

std::unique_ptr<WalkerKind> walkers_for(const model::Model& model, EnergyRange range,
                                        Equilibration means) {
  if (model.dense()) return long_range_walkers(model, means);
  std::optional<RegularGraph> regular = as_regular_graph(model, range);
  return regular ? lane_walkers(model, *std::move(regular), means) : graph_walkers(model, means);
}

}  // namespace qdos::methods::how
