// Far from the ends of the spectrum, the flips of any one state show the slope of ln Ω. That steers
// the next walks across stretches which the last ones visited thinly or not at all.
#pragma once

#include <vector>

#include "methods/how/estimator/stitch.hpp"

namespace qdos::methods::how {

/// Cells with ln Ω right up to a constant for each piece.
struct Pieces {
  std::vector<int> of;  ///< By cell, a cell that names its piece.
  std::vector<double> ln_omega;
  std::vector<Link> between;  ///< Seen one way only.
};

/// The flips of the visited cells in a span, by jump.
class PooledFlips {
 public:
  PooledFlips(const Counts& counts, Span cells);

  /// Of a state, with jumps in this range.
  [[nodiscard]] double mean(int least, int most) const;
  [[nodiscard]] bool visited() const { return visits_ > 0; }
  /// Whether the states a flip away have much the same flips.
  [[nodiscard]] bool in_bulk() const;
  /// Of ln Ω by cell, at centre(). The states must be in the bulk.
  [[nodiscard]] double slope() const;
  [[nodiscard]] double centre() const { return cell_sum_ / visits_; }

 private:
  int reach_;
  std::vector<double> sums_;
  double visits_ = 0;
  double cell_sum_ = 0;
};

/// Makes one piece of the largest ones along each stretch of the bulk, and of the cells in the gaps
/// between them. Links seen one way only would place each a little too low, and that adds up.
void tie_bulk(const Counts& counts, Pieces& pieces);

/// Makes ln Ω of the bulk rise as its pooled flips say. From a few visits to a cell, a fit strays
/// by tens across a wide window. Its finer structure is kept where the visits are many. The result
/// serves for weights only.
void follow_slopes(const Counts& counts, Estimate& estimate);

}  // namespace qdos::methods::how
