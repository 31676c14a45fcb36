// Sums over the samples that fell in one cell of energy.
#pragma once

#include "levels/reading.hpp"
#include "methods/cells.hpp"

namespace qdos::methods {

struct CellSums {
  double count = 0;
  double energy = 0;
  levels::Reading magnetization{};

  void add(const CellSums& other, double times = 1) {
    count += times * other.count;
    energy += times * other.energy;
    magnetization.add(other.magnetization, times);
  }

  /// Their means, as a part as wide as the cell, with the count for its share. The energies count
  /// from `origin`.
  [[nodiscard]] levels::Part part(const model::Model& model, const Cells& cells, int cell,
                                  double origin = 0) const {
    levels::Part part{.energy = origin + energy / count,
                      .share = count,
                      .abs_m = magnetization.abs_m / count,
                      .moments = mean_moments(model, magnetization.moments, count)};
    if (!model.exact_levels()) {
      set_width(part, model.to_real(cells.lower_edge(cell)),
                model.to_real(cells.lower_edge(cell + 1)));
    }
    return part;
  }

  static void fields(auto& archive, auto& self) {
    archive(self.count, self.energy, self.magnetization);
  }
};

}  // namespace qdos::methods
