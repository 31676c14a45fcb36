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

Layout Problem::first_layout() const {
  Layout layout{habits().cells_per_flip};
  if (const std::optional<Energy> from = habits().smooth_from) {
    const Cells cells(model, layout.cells_per_flip);
    layout.blocks = {{cells.of(*from), cells.of(model.mean_energy())}, cells.reach()};
  }
  return layout;
}

}  // namespace qdos::methods::how
