#include <cmath>
#include <utility>

#include "thermo/spectrum/spectrum.hpp"
#include "thermo/studies/studies.hpp"

namespace qdos::thermo {
namespace {

/// With one of its deviations added, if it has so many, and each line as a level.
std::vector<levels::Level> moved_levels(const levels::LevelTable& table, std::size_t deviation) {
  const KnownMeans known = KnownMeans::of(table);
  std::vector<levels::Level> levels;
  for (const Line& line : flatten(
           table, deviation < table.deviations.size() ? &table.deviations[deviation] : nullptr)) {
    levels::Level& level =
        levels.emplace_back(levels::Level{.energy = line.energy, .ln_omega = line.ln_omega});
    if (known.abs_m) level.abs_m = line.magnetization.abs_m;
    if (known.moments) level.moments = line.magnetization.moments;
  }
  return levels;
}

}  // namespace

Estimate estimate_of(const levels::LevelTable& table) {
  Request request{.q = {1}, .errors = false};
  Estimate estimate{std::move(compute_curves(table, request).at(0))};
  if (!errors_known(table)) return estimate;
  for (const Point& point : estimate.curve.points) request.ln_temperatures.push_back(point.ln_t);
  std::vector<levels::LevelTable> observables;
  observables.reserve(table.observables.size());
  for (const levels::Observable& own : table.observables)
    observables.push_back(levels::table_of(table, own));
  estimate.variants.emplace();
  for (std::size_t k = 0; k < table.deviations.size(); ++k) {
    levels::LevelTable moved;
    moved.system = table.system;
    moved.levels = moved_levels(table, k);
    for (const levels::Observable& own : table.observables) {
      moved.observables.push_back(
          {own.name, own.form, moved_levels(observables[moved.observables.size()], k)});
    }
    estimate.variants->push_back(std::move(compute_curves(moved, request).at(0)));
  }
  return estimate;
}

}  // namespace qdos::thermo
