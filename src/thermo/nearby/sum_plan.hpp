// The blocks and lines that matter at one T', with their weights. Found once, they give the sums
// over the excited lines of every variant of the spectrum.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "thermo/ensembles/canonical.hpp"
#include "thermo/math/deformed.hpp"
#include "thermo/nearby/moved_blocks.hpp"
#include "thermo/spectrum/power_sums.hpp"

namespace qdos::thermo {

/// Of the excited lines. All is 0 where none is inside the cut-off.
struct Excited {
  /// In the energy, under some weight.
  struct Spread {
    double weight = 0;  ///< In a unit of the plan's, which does not change with a step.
    double mean = 0;
    double variance = 0;
  };
  Spread plain;
  Spread over_base;  ///< Under weight / base.
  double abs_m = 0;
  double abs_m_variance = 0;
  levels::Moments moments{};
};

class SumPlan {
 public:
  /// One that holds while ln T' rises by up to `stretch`. None if a line that matters is on the
  /// cut-off, or if all lie beyond it. `own` has the spectrum's own lines.
  static std::optional<SumPlan> make(const MovedBlocks& own, PowerLaw law, double ln_t_prime,
                                     double stretch);

  /// At a ln T' that is larger by `step`.
  [[nodiscard]] Excited sum(const MovedBlocks& moved, double step = 0) const;
  /// The logarithms of the units of Excited's two weights.
  [[nodiscard]] double ln_plain_unit() const { return ln_unit_ + weight_.power * excess_; }
  [[nodiscard]] double ln_over_base_unit() const { return ln_plain_unit() - excess_; }
  /// The least size of 1 - sE/T' of any line that matters, on either side of the cut-off; infinite
  /// if none does. Then the least of those that are summed by a series.
  [[nodiscard]] double least_base() const { return least_base_; }
  [[nodiscard]] double series_base() const { return series_base_; }
  /// Whether a line that matters could be moved past the cut-off.
  [[nodiscard]] bool touches_cut_off() const { return weight_.base(energies_.high) <= 0; }
  /// Per unit of ln T', the most by which any two weights drift apart or the slope of one bends. It
  /// is 0 where T' is nothing beside the excitations.
  [[nodiscard]] double reshaping() const;

 private:
  /// Across a block the weight goes as (1 + bend x)^(fall / bend).
  struct Series {
    std::size_t block = 0;
    Frame frame{};
    double ln_peak = 0;
    double peak_abs_m = 0;
    std::size_t orders = 0;
    double bend = 0;
    double fall = 0;
    double weight = 0;  ///< At the centre, times e^ln_peak.
    double over_base = 0;

    /// Sets the last four. The weight counts from e^ln_unit.
    void weigh(const PowerWeight& by, double ln_unit);
  };
  struct Totals;

  SumPlan(PowerLaw law, double ln_t_prime);
  /// Of one state, without the excess; -∞ past the cut-off.
  [[nodiscard]] double ln_weight(double energy) const;
  /// Picks the blocks and lines, the unit and the pivots. False where make() gives none.
  bool choose(const MovedBlocks& own, const SumPlan& hottest);
  void add_series(const Series& series, const MovedBlocks& moved, Totals& totals) const;

  PowerWeight weight_;
  double excess_ = 0;  // The true base is larger than that of weight_ by this logarithm.
  double ln_unit_ = 0;
  double pivot_energy_ = 0;
  double pivot_abs_m_ = 0;
  Span energies_{infinity, 0};  // Of the lines that matter, with the slack.
  double least_base_ = infinity;
  double series_base_ = infinity;
  std::vector<Series> series_;
  std::vector<std::size_t> lines_;
};

}  // namespace qdos::thermo
