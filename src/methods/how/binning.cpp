#include "methods/how/binning.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "methods/cells.hpp"
#include "methods/how/traits.hpp"

namespace qdos::methods::how {

namespace {

constexpr int least_visitors = replicas / 4;
constexpr double negligible_share = 1e-3;

class Binner {
 public:
  Binner(const model::Model& model, const Counts& counts, const Estimate& estimate,
         const Scatter& scatter)
      : model_(model),
        cells_(model),
        counts_(counts),
        estimate_(estimate),
        scatter_(scatter),
        deviations_(scatter.deviations(counts, estimate)) {
    binned_.table.system = system_of(model);
    binned_.table.deviations.resize(replicas);
  }

  /// ln Ω of the bin's seen cells, or of those that are measured too. -∞ if there are none.
  [[nodiscard]] double ln_sum(int bin, bool measured) const {
    double sum = -std::numeric_limits<double>::infinity();
    for (int cell = cells_.first_of(bin); cell < cells_.first_of(bin + 1); ++cell) {
      if (!(measured ? estimate_.measured(cell) : estimate_.seen(cell))) continue;
      const auto [low, high] = std::minmax(sum, estimate_.ln_omega[cell]);
      sum = high + std::log1p(std::exp(low - high));
    }
    return sum;
  }

  /// Adds `bin`, from the cells of `source`: itself or its mirror image.
  void add(int bin, int source) {
    const double seen = ln_sum(source, false);
    const double ln_omega = ln_sum(source, true);
    if (std::isinf(seen)) return;
    const int abs_m_column = bin == source ? column::abs_m : column::mirror_abs_m;
    std::vector<int> cells;
    std::vector<levels::Part> parts;
    double thin_share = -std::expm1(ln_omega - seen);
    for (int cell = cells_.first_of(source); cell < cells_.first_of(source + 1); ++cell) {
      if (!estimate_.measured(cell)) continue;
      const double share = std::exp(estimate_.ln_omega[cell] - ln_omega);
      if (share == 0) continue;
      if (std::popcount(scatter_.visitors(cell)) < least_visitors) thin_share += share / 50;
      const double edge = model_.to_real(cells_.lower_edge(cell + bin - source));
      cells.push_back(cell);
      parts.push_back({edge + counts_.mean(cell, column::energy) / model_.unit(), share,
                       counts_.mean(cell, abs_m_column)});
    }
    if (thin_share > negligible_share && bin == source) binned_.unresolved.push_back(bin);
    if (parts.empty()) return;

    levels::Level level = level_from_parts(bin, parts);
    level.ln_omega = ln_omega;
    for (int replica = 0; replica < replicas; ++replica) {
      const CellDeviation& from = deviations_[replica];
      const std::vector<double>& abs_m = bin == source ? from.abs_m : from.mirror_abs_m;
      double ln_change = 0;
      double abs_m_change = 0;
      for (std::size_t k = 0; k < cells.size(); ++k) {
        // Measured from the first cell, so that the arbitrary constant drops out exactly.
        const double relative = from.ln_omega[cells[k]] - from.ln_omega[cells[0]];
        ln_change += parts[k].share * relative;
        abs_m_change += parts[k].share *
                        (abs_m[cells[k]] + relative * (parts[k].abs_m - level.abs_m.value_or(0)));
      }
      binned_.table.deviations[replica].ln_omega.push_back(from.ln_omega[cells[0]] + ln_change);
      binned_.table.deviations[replica].abs_m.push_back(abs_m_change);
    }
    binned_.table.levels.push_back(std::move(level));
  }

  Binned take() { return std::move(binned_); }

 private:
  const model::Model& model_;
  Cells cells_;
  const Counts& counts_;
  const Estimate& estimate_;
  const Scatter& scatter_;
  std::vector<CellDeviation> deviations_;
  Binned binned_;
};

}  // namespace

Binned gather_bins(const model::Model& model, EnergyRange range, const Counts& counts,
                   const Estimate& estimate, const Scatter& scatter) {
  Binner binner(model, counts, estimate, scatter);
  const int sampled = Cells(model).bin_of(counts.size() - 1);
  const auto source = [&](int bin) { return bin <= sampled ? bin : model.highest_bin() - bin; };
  int last = mirrored(model) ? model.highest_bin() : sampled;
  if (range == EnergyRange::thermal) {
    double peak = -std::numeric_limits<double>::infinity();
    int last_above = last;
    for (int bin = model.lowest_bin(); bin <= last; ++bin) {
      const double ln_omega = binner.ln_sum(source(bin), false);
      peak = std::max(peak, ln_omega);
      if (ln_omega >= peak - thermal_depth) last_above = bin;
    }
    last = std::min(last, last_above + 1);
  }
  for (int bin = model.lowest_bin(); bin <= last; ++bin) binner.add(bin, source(bin));
  return binner.take();
}

}  // namespace qdos::methods::how
