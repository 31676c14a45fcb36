#include "methods/how/schedule/problem.hpp"

#include "model/convention.hpp"

namespace qdos::methods::how {

Problem::Problem(const model::Spec& spec, const Settings& its_settings, Equilibration means)
    : model(spec, precision_for(spec)),
      settings(its_settings),
      walkers(walkers_for(model, settings.energy_range, means)),
      energy_origin(model::energy_origin(spec)) {
  if (!model.ground_known()) settings.anchor = levels::Anchor::total;
}

}  // namespace qdos::methods::how
