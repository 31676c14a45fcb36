#include "methods/anchoring.hpp"

#include <cmath>
#include <vector>

namespace qdos::methods {

namespace {

double misfit(const levels::LevelTable& table) { return levels::measure_closure(table).misfit; }

void shift(levels::LevelTable& table, double amount, const std::vector<double>& changes) {
  for (levels::Level& level : table.levels) level.ln_omega -= amount;
  for (std::size_t r = 0; r < changes.size(); ++r) {
    for (double& value : table.deviations[r].ln_omega) value -= changes[r];
  }
}

/// Takes the closure's misfit out of each level as far as the level's error goes along with it.
/// Each deviation is corrected by the slope that the others give, so the noise of that slope stays
/// in the errors.
void impose_total(levels::LevelTable& table) {
  const std::vector<double> changes = levels::total_changes(table);
  double variance = 0;
  for (const double change : changes) variance += change * change;
  if (variance < 1e-20) return;  // The table is exact to rounding already.
  std::vector<double> slopes;
  for (std::size_t k = 0; k < table.levels.size(); ++k) {
    double covariance = 0;
    for (std::size_t r = 0; r < changes.size(); ++r) {
      covariance += table.deviations[r].ln_omega[k] * changes[r];
    }
    slopes.push_back(covariance / variance);
    for (std::size_t r = 0; r < changes.size(); ++r) {
      double& value = table.deviations[r].ln_omega[k];
      value -=
          changes[r] * (covariance - value * changes[r]) / (variance - changes[r] * changes[r]);
    }
  }
  // The slopes average 1 over the states, so each pass squares the misfit.
  for (int pass = 0; pass < 8; ++pass) {
    const double amount = misfit(table);
    for (std::size_t k = 0; k < slopes.size(); ++k) table.levels[k].ln_omega -= amount * slopes[k];
  }
}

}  // namespace

void anchor_table(levels::LevelTable& table, levels::Anchor anchor, const model::Model& model) {
  table.anchor = anchor;
  if (anchor == levels::Anchor::total) {
    shift(table, misfit(table), levels::total_changes(table));
  } else {
    std::vector<double> ground;
    ground.reserve(table.deviations.size());
    for (const levels::Deviation& deviation : table.deviations) {
      ground.push_back(deviation.ln_omega.front());
    }
    shift(table, table.levels.front().ln_omega - model.ln_ground_states(), ground);
    table.levels.front().ln_omega = model.ln_ground_states();
    table.closure = levels::measure_closure(table);
    if (anchor == levels::Anchor::both) impose_total(table);
  }
  levels::set_errors_from_deviations(table);
}

}  // namespace qdos::methods
