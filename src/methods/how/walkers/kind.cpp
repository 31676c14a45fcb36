#include "methods/how/walkers/kind.hpp"

namespace qdos::methods::how {

model::Precision precision_for(const model::Spec& spec) {
  return spec.interaction == model::Interaction::edge_list ? model::Precision::counting
                                                           : model::Precision::sampling;
}

std::unique_ptr<WalkerKind> walkers_for(const model::Model& model, Equilibration means) {
  if (model.dense()) return long_range_walkers(model, means);
  const bool lattice = model.spec().interaction == model::Interaction::short_range;
  return lattice ? lane_walkers(model, means) : graph_walkers(model, means);
}

}  // namespace qdos::methods::how
