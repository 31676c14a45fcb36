// From the transition matrix to ln Ω of every cell.
//
// Each flip from cell c to cell d is undone by a flip from d to c, so Ω_c T_cd = Ω_d T_dc, where T
// is the mean number of such flips that a state has. The ratios from all windows are fitted by
// weighted least squares, and reweighted until the fit is the most likely one. Unlike a fit to
// logarithms of counts, that has no bias where counts are small.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "methods/cells.hpp"
#include "methods/how/counts.hpp"
#include "methods/how/laplacian.hpp"

namespace qdos::methods::how {

enum class Knowledge : std::uint8_t {
  unseen,
  guessed,   ///< Known to hold states, but not linked both ways to the measured cells.
  measured,  ///< In the largest set of cells that flips link both ways.
};

struct Estimate {
  std::vector<double> ln_omega;  ///< By cell, up to a constant.
  std::vector<Knowledge> knowledge;

  [[nodiscard]] int size() const { return static_cast<int>(knowledge.size()); }
  [[nodiscard]] bool seen(int cell) const { return knowledge[cell] != Knowledge::unseen; }
  [[nodiscard]] bool measured(int cell) const { return knowledge[cell] == Knowledge::measured; }
  /// ln Ω of the bin's cells that are known at least this well; -∞ if there are none.
  [[nodiscard]] double ln_sum(const Cells& cells, int bin, Knowledge least) const;

  static void fields(auto& archive, auto& self) { archive(self.ln_omega, self.knowledge); }
};

/// A rough fit is good enough for weights, and takes a fraction of the time.
enum class Fit : std::uint8_t { rough, final };

/// `before` supplies guesses for cells that the counts have lost sight of.
Estimate stitch(const Counts& counts, const Estimate& before, Fit kind);

/// Of the flips seen between two visited cells, the share that the fit expects to lead back from
/// `to`. It is the weight that one more flip from `from` has in the fit.
inline double share_of_reverse(const Counts& counts, const std::vector<double>& ln_omega, int from,
                               int to) {
  const double odds =
      counts.visits(from) / counts.visits(to) * std::exp(ln_omega[to] - ln_omega[from]);
  return 1 / (1 + odds);
}

/// How ln Ω of the measured cells responds to noise in the counts, factored.
Laplacian response(const Counts& counts, const Estimate& estimate);

}  // namespace qdos::methods::how
