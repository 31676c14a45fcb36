#include "methods/model_family.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace qdos::methods {

levels::Family family_of(const model::Spec& spec) {
  levels::Family family{.strength = spec.strength,
                        .kac = spec.kac,
                        .field = spec.field,
                        .all_images = spec.images == model::Images::all};
  if (spec.cell) family.structure = fmt::format("{} {} ", spec.cell->vectors, spec.cell->sites);
  if (!spec.shells.empty()) {
    family.structure += fmt::format("{} ", spec.shells);
    if (spec.shells.front() < 0) family.strength = -family.strength;
  }
  if (spec.kind != model::Kind::ising) {
    family.structure +=
        fmt::format("{} {} {} {} {} {}", static_cast<int>(spec.kind), spec.states,
                    spec.crystal_field, spec.pair_energy, spec.site_energy, spec.values);
  }
  if (spec.interaction == model::Interaction::edge_list) return family;
  int divisor = 0;
  for (int axis = 0; axis < spec.dimension(); ++axis) divisor = std::gcd(divisor, spec.sides[axis]);
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    family.proportions.at(axis) = spec.sides[axis] / divisor;
    family.open.at(axis) = !spec.wraps(axis);
  }
  if (const auto& own = spec.disorder) {
    family.structure +=
        fmt::format(" disorder {} {} {} {}", static_cast<int>(own->couplings),
                    static_cast<int>(own->fields), own->field_strength, own->dilution);
  }
  return family;
}

}  // namespace qdos::methods
