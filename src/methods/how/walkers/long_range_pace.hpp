// How a walker on a long-range lattice divides its time among its moves.
#pragma once

#include "methods/how/walkers/displacements.hpp"
#include "methods/how/walkers/kind.hpp"

namespace qdos::methods::how {

/// Up to α = d the couplings act as a mean field, in which single flips meet no barrier.
inline bool forms_domains(const model::Spec& spec) { return spec.alpha > spec.dimension(); }

/// The arguments must outlive it.
class LongRangePacer {
 public:
  LongRangePacer(const model::Model& model, const Displacements& displacements,
                 Repertoire repertoire)
      : model_(model),
        displacements_(displacements),
        all_moves_(repertoire != Repertoire::single_flips) {}

  [[nodiscard]] Pace pace(const Conditions& conditions) const;

 private:
  // Costs are in nanoseconds, and β is positive on the side where the couplings make for order.
  [[nodiscard]] Pace single_flips(double acceptance, bool plain) const;
  void add_wall_moves(Pace& pace, double beta, double acceptance) const;
  void add_cluster_moves(Pace& pace, double beta, double acceptance) const;

  [[nodiscard]] double events(double beta) const;
  [[nodiscard]] double flip_cost() const;
  [[nodiscard]] double attempt_cost(double acceptance) const;
  [[nodiscard]] double wall_batch_cost() const;
  [[nodiscard]] double cluster_move_cost(double beta) const;

  const model::Model& model_;
  const Displacements& displacements_;
  bool all_moves_;
};

}  // namespace qdos::methods::how
