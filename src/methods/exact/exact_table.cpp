#include "methods/exact/exact_table.hpp"

#include <algorithm>
#include <utility>

#include "methods/ground_state.hpp"
#include "methods/table_building.hpp"
#include "model/decimal.hpp"
#include "model/lattice.hpp"

namespace qdos::methods::exact {
namespace {

void apply_strength(const model::Model& model, std::vector<levels::Level>& found) {
  const double coupling = model.to_real(model.coupling(0, 1));
  // Adding 0 keeps the energy of the aligned states from becoming -0.
  const auto scale = [coupling](double& energy) { energy = coupling * energy + 0.0; };
  for (levels::Level& level : found) {
    scale(level.energy);
    for (levels::Part& part : level.parts) scale(part.energy);
    if (coupling > 0) continue;
    std::ranges::reverse(level.parts);
    if (!model.dense()) level.bin = -level.bin;
  }
  if (coupling < 0) std::ranges::reverse(found);
}

/// Of an antiferromagnet. Alternating spins break the most bonds: all but one of each odd ring, or
/// where all pairs are coupled, those between two halves. `highest` is their energy at J = 1.
levels::Ground alternating_ground(const model::Model& model, double highest) {
  const model::Lattice lattice(model.spec());
  levels::Ground ground{.energy = model::decimal_product(model.spec().strength, highest),
                        .proven = true};
  for (int site = 0; site < model.spins(); ++site) {
    ground.state += (model.dense() ? site % 2 : lattice.colour(site)) == 0 ? '+' : '-';
  }
  return ground;
}

}  // namespace

levels::LevelTable make_table(const model::Model& model, std::vector<levels::Level> found) {
  const levels::Level& top = found.back();
  const double highest = top.parts.empty() ? top.energy : top.parts.back().energy;
  apply_strength(model, found);
  levels::LevelTable table;
  table.system = system_of(model);
  table.system.rounding = 0;
  table.levels = std::move(found);
  table.closure = levels::measure_closure(table);
  if (const auto state = unfrustrated_state(model.spec())) {
    set_ground(table, model, *state, true);
  } else {
    table.ground = alternating_ground(model, highest);
    levels::measure_degeneracy(table, *table.ground);
  }
  return table;
}

}  // namespace qdos::methods::exact
