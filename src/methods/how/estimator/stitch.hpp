// From the transition matrix to ln Ω of every cell.
//
// Each flip from cell c to cell d is undone by a flip from d to c, so Ω_c T_cd = Ω_d T_dc, where T
// is the mean number of such flips that a state has. The ratios from all windows are fitted by
// weighted least squares, and reweighted until the fit is the most likely one. Unlike a fit to
// logarithms of counts, that needs no link to have many flips.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/how/estimator/counts.hpp"
#include "methods/how/estimator/laplacian.hpp"
#include "methods/how/estimator/ln_sum.hpp"

namespace qdos::methods::how {

enum class Knowledge : std::uint8_t {
  unseen,
  supposed,  ///< In a gap, or just cut out of a wider cell: perhaps empty. The next fit forgets it.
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
  [[nodiscard]] double ln_sum(const Grid& grid, int bin, Knowledge least) const;
  /// From the first cell that was seen to the last one below `end`.
  [[nodiscard]] Span seen_span(int end) const;
  /// ln Ω of a cell. One that was never seen takes the lowest value among the nearest that were, so
  /// that a walker who finds it is let in.
  [[nodiscard]] double ln_omega_or_guess(int cell) const;
  /// Notes that a cell holds states.
  void include(int cell);

  static void fields(auto& archive, auto& self) { archive(self.ln_omega, self.knowledge); }
};

/// For each cell, a cell that names the piece in which flips seen both ways put it.
std::vector<int> find_pieces(const Counts& counts);

/// A rough fit is good enough for weights, and takes a fraction of the time.
enum class Fit : std::uint8_t { rough, final };

/// `before` supplies guesses for cells that the counts have lost sight of. Among the `banded`
/// cells, one that no walker has entered is taken to lie in a trough.
Estimate stitch(const Counts& counts, const Estimate& before, Fit kind, Span banded = {0, -1});

/// How ln Ω of the measured cells responds to noise in the counts, factored.
Laplacian response(const Counts& counts, const Estimate& estimate);

}  // namespace qdos::methods::how
