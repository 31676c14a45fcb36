// Which of a window's temperatures a cluster sweep is made at.
#pragma once

#include <vector>

#include "methods/how/walkers/walk.hpp"

namespace qdos::methods::how {

/// As in simulated tempering, a β is drawn by its share in the mixture of the window's canonical
/// distributions. A sweep is then in balance with that mixture, which is nearly as flat as the
/// window's own weights. So few sweeps are refused, however wide the window is.
class Tempering {
 public:
  Tempering(const Grid& grid, const Walker& walker);

  [[nodiscard]] double draw_beta(Energy energy, task::Random& random) const;
  /// ln of the mixture's weight of a state, up to a constant.
  [[nodiscard]] double ln_at(Energy energy) const;

 private:
  struct Rung {
    double beta = 0;
    double ln_partition = 0;
  };
  [[nodiscard]] double ln_term(const Rung& rung, Energy energy) const {
    return -rung.beta * static_cast<double>(energy - origin_) - rung.ln_partition;
  }

  Energy origin_;
  std::vector<Rung> rungs_;
};

}  // namespace qdos::methods::how
