// What stays the same all through a run.
#pragma once

#include <cstdint>
#include <memory>

#include "methods/how/estimator/tabulate.hpp"
#include "methods/how/walkers/kind.hpp"

namespace qdos::methods::how {

struct Problem {
  Problem(const model::Spec& spec, const Settings& its_settings, Equilibration means);
  Problem(const Problem&) = delete;  // The walkers refer to the model.
  Problem& operator=(const Problem&) = delete;

  [[nodiscard]] const Habits& habits() const { return walkers->habits(); }
  /// Before any walk has shown slopes or a need for cuts.
  [[nodiscard]] Layout first_layout() const;
  [[nodiscard]] Coverage coverage() const;
  /// What a bin that is left out may weigh beside its neighbours, under this target.
  [[nodiscard]] double share_left_out() const;

  model::Model model;  ///< The schedule reads its size and its scale of energy, and no more.
  Settings settings;
  std::unique_ptr<WalkerKind> walkers;
  double energy_origin;  ///< Added to an energy of the model, it gives the user's.
};

}  // namespace qdos::methods::how
