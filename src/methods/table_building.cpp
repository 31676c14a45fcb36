#include "methods/table_building.hpp"

#include <utility>

namespace qdos::methods {

levels::System system_of(const model::Model& model) {
  const model::Spec& spec = model.spec();
  levels::System system{.spins = model.spins(), .bin_width = model.bins().width() / model.unit()};
  if (spec.interaction != model::Interaction::edge_list) system.dimension = spec.dimension;
  if (model.dense()) system.alpha = spec.alpha;
  if (!model.exact_levels()) system.bins_per_flip = spec.bins_per_flip;
  return system;
}

int cells_per_bin(const model::Model& model) {
  constexpr int cells_per_flip = 32;
  const int bins = model.spec().bins_per_flip;
  return model.exact_levels() ? 1 : (cells_per_flip + bins - 1) / bins;
}

levels::Level level_from_parts(std::int64_t bin, std::vector<levels::Part> parts) {
  double total = 0;
  for (const levels::Part& part : parts) total += part.share;
  levels::Level level{.bin = bin};
  double abs_m = 0;
  for (levels::Part& part : parts) {
    part.share /= total;
    level.energy += part.share * part.energy;
    abs_m += part.share * part.abs_m;
  }
  level.abs_m = abs_m;
  if (parts.size() > 1) level.parts = std::move(parts);
  return level;
}

}  // namespace qdos::methods
