#include "methods/how/schedule/problem.hpp"

#include "model/convention.hpp"

namespace qdos::methods::how {

Problem::Problem(const model::Spec& spec, const Settings& its_settings, Means means)
    : model(spec, precision_for(spec)),
      settings(its_settings),
      walkers(walkers_for(model, means.repertoire)),
      cells_per_flip(usual_cells_per_flip / (Cells(model).size() <= means.most_fine_cells ? 1 : 2)),
      energy_origin(model::energy_origin(spec)) {
  if (!model.ground_known()) settings.anchor = levels::Anchor::total;
}

}  // namespace qdos::methods::how
