#include "methods/how/walkers/kind.hpp"

namespace qdos::methods::how {

model::Precision precision_for(const model::Spec& spec) {
  return spec.interaction == model::Interaction::long_range ? model::Precision::sampling
                                                            : model::Precision::counting;
}

std::unique_ptr<WalkerKind> walkers_for(const model::Model& model, Equilibration means) {
  if (model.dense()) return long_range_walkers(model, means);
  const model::Spec& spec = model.spec();
  const bool uniform = spec.interaction == model::Interaction::short_range &&
                       spec.periodic_axes() == spec.dimension && model.symmetries().inversion &&
                       model.mean_energy() > 0;
  return uniform ? lane_walkers(model, means) : graph_walkers(model, means);
}

}  // namespace qdos::methods::how
