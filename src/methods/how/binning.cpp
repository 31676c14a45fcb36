#include "methods/how/binning.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "methods/cells.hpp"
#include "methods/how/traits.hpp"

namespace qdos::methods::how {

namespace {

// A bin is resolved when next to none of its states lie in cells that are only guessed, and few in
// cells with too few visitors to show a scatter.
constexpr double most_guessed_share = 1e-3;
constexpr double most_thin_share = 0.05;
constexpr int least_visitors = replicas / 4;

/// The sampled bin that stands for `bin`: itself or its mirror image.
int source_of(const model::Model& model, int bin) {
  return mirrored(model) ? std::min(bin, model.highest_bin() - bin) : bin;
}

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

  /// `seen` is ln Ω of the bin with its guessed cells.
  void add(int bin, double seen) {
    const int source = source_of(model_, bin);
    const double ln_omega = estimate_.ln_sum(cells_, source, Knowledge::measured);
    const int abs_m_column = bin == source ? column::abs_m : column::mirror_abs_m;
    std::vector<int> cells;
    std::vector<levels::Part> parts;
    double thin_share = 0;
    for (int cell = cells_.first_of(source); cell < cells_.first_of(source + 1); ++cell) {
      if (!estimate_.measured(cell)) continue;
      const double share = std::exp(estimate_.ln_omega[cell] - ln_omega);
      if (share == 0) continue;
      if (std::popcount(scatter_.visitors(cell)) < least_visitors) thin_share += share;
      const double edge = model_.to_real(cells_.lower_edge(cell + bin - source));
      cells.push_back(cell);
      parts.push_back({edge + counts_.mean(cell, column::energy) / model_.unit(), share,
                       counts_.mean(cell, abs_m_column)});
    }
    const bool resolved = thin_share < most_thin_share && seen - ln_omega < most_guessed_share;
    if (!resolved && bin == source) binned_.unresolved.push_back(bin);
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

std::map<int, double> bins_in_range(const model::Model& model, EnergyRange range,
                                    const Estimate& estimate, int size) {
  const Cells cells(model);
  const int last = mirrored(model) ? model.highest_bin() : cells.bin_of(size - 1);
  std::map<int, double> bins;
  double peak = -std::numeric_limits<double>::infinity();
  int last_thermal = last;
  for (int bin = model.lowest_bin(); bin <= last; ++bin) {
    const double ln_omega = estimate.ln_sum(cells, source_of(model, bin), Knowledge::guessed);
    if (std::isinf(ln_omega)) continue;
    bins[bin] = ln_omega;
    peak = std::max(peak, ln_omega);
    if (ln_omega >= peak - thermal_depth) last_thermal = bin + 1;
  }
  if (range == EnergyRange::thermal) bins.erase(bins.upper_bound(last_thermal), bins.end());
  return bins;
}

Binned gather_bins(const model::Model& model, EnergyRange range, const Counts& counts,
                   const Estimate& estimate, const Scatter& scatter) {
  Binner binner(model, counts, estimate, scatter);
  for (const auto& [bin, seen] : bins_in_range(model, range, estimate, counts.size())) {
    binner.add(bin, seen);
  }
  return binner.take();
}

}  // namespace qdos::methods::how
