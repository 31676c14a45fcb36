// From the counts to ln Ω of every cell.
//
// Each flip from cell c to cell d is undone by a flip from d to c, so Ω_c T_cd = Ω_d T_dc, where T
// is the mean number of such flips that a state has. The most likely ln Ω for all these counts, and
// for the histogram of each window, is found by Newton's method.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/how/estimator/histograms.hpp"
#include "methods/how/estimator/laplacian.hpp"

namespace qdos::methods::how {

enum class Knowledge : std::uint8_t {
  unseen,
  bounded,   ///< Known to hold states, but never visited. Its ln Ω is the most that it can be.
  measured,  ///< Visited.
};

struct Estimate {
  std::vector<double> ln_omega;  ///< By cell, up to a constant.
  std::vector<Knowledge> knowledge;
  bool converged = true;  ///< To the one ln Ω that the counts allow.

  [[nodiscard]] int size() const { return static_cast<int>(knowledge.size()); }
  [[nodiscard]] bool seen(int cell) const { return knowledge[cell] != Knowledge::unseen; }
  [[nodiscard]] bool measured(int cell) const { return knowledge[cell] == Knowledge::measured; }

  static void fields(auto& archive, auto& self) {
    archive(self.ln_omega, self.knowledge, self.converged);
  }
};

/// The cells of `occupied` are known to hold states, whether or not the counts show it.
Estimate fit(const Grid& grid, const Design& design, const Counts& counts,
             const std::vector<int>& occupied);

/// How ln Ω of the measured cells responds to noise in the counts. A node for each window follows
/// those of the cells.
Laplacian response(const Counts& counts, const Estimate& estimate, const Histograms& histograms);

}  // namespace qdos::methods::how
