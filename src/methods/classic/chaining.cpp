#include "methods/classic/chaining.hpp"

#include <cmath>
#include <optional>
#include <span>

namespace qdos::methods::classic {

namespace {

/// A bin of one window, with its count as ln_omega.
levels::Level pooled_level(const model::Model& model, std::span<const Histogram> histograms,
                           int bin, std::optional<int> left_out) {
  const Cells cells(model);
  std::vector<levels::Part> parts;
  double count = 0;
  for (int cell = cells.first_of(bin); cell < cells.first_of(bin + 1); ++cell) {
    CellSums sums;
    for (const Histogram& histogram : histograms) {
      if (histogram.replica != left_out) sums.add(histogram.sums.at(cell - histogram.first_cell));
    }
    if (sums.count > 0) parts.push_back(sums.part(model, cells, cell));
    count += sums.count;
  }
  levels::Level level = level_from_parts(bin, parts, histograms.front().with_moments);
  level.ln_omega = std::log(count);
  return level;
}

std::vector<levels::Level> chain(const model::Model& model, std::span<const Histogram> histograms,
                                 std::optional<int> left_out) {
  std::vector<levels::Level> levels;
  for (; !histograms.empty(); histograms = histograms.subspan(replicas)) {
    double shift = 0;
    for (const int bin : histograms[0].window.bins) {
      levels::Level level = pooled_level(model, histograms.first(replicas), bin, left_out);
      if (!levels.empty() && levels.back().bin == bin) {
        shift = levels.back().ln_omega - level.ln_omega;
      } else {
        level.ln_omega += shift;
        levels.push_back(level);
      }
    }
  }
  return levels;
}

}  // namespace

levels::LevelTable chain_ratios(const model::Model& model,
                                const std::vector<Histogram>& histograms) {
  levels::LevelTable table;
  table.system = system_of(model);
  table.levels = chain(model, histograms, std::nullopt);
  const double scale = std::sqrt((replicas - 1.0) / replicas);
  for (int replica = 0; replica < replicas; ++replica) {
    const std::vector<levels::Level> others = chain(model, histograms, replica);
    levels::Deviation& deviation = table.deviations.emplace_back();
    for (std::size_t k = 0; k < others.size(); ++k) {
      const levels::Level& all = table.levels[k];
      deviation.ln_omega.push_back(scale * (others[k].ln_omega - all.ln_omega));
      deviation.abs_m.push_back(scale * (others[k].abs_m.value_or(0) - all.abs_m.value_or(0)));
      if (!all.moments) continue;
      levels::Moments& change = deviation.moments.emplace_back();
      for (std::size_t m = 0; m < change.size(); ++m) {
        change[m] = scale * (others[k].moments.value()[m] - (*all.moments)[m]);
      }
    }
  }
  return table;
}

}  // namespace qdos::methods::classic
