#include "methods/how/walkers/displacements.hpp"

#include <cstdlib>

#include "model/terms.hpp"

namespace qdos::methods::how {

Displacements::Displacements(const model::Model& model)
    : lattice_(model.spec()),
      any_open_(model.spec().periodic_axes() < model.spec().dimension),
      sign_(model::is_ferromagnet(model.spec()) ? 1 : -1),
      slots_(model.spins()) {
  // In integers, so that no rounding is left over: each slot has room for the whole strength.
  std::vector<model::Energy> loads;
  for (int site = 0; site < model.spins(); ++site) {
    slots_[site].choices.fill(lattice_.point_of(site));
    const model::Energy weight = std::abs(model.row()[site]) * lattice_.directions(site);
    strength_ += weight;
    loads.push_back(weight * model.spins());
  }
  std::vector<int> light;
  std::vector<int> heavy;
  for (int site = 0; site < model.spins(); ++site) {
    (loads[site] < strength_ ? light : heavy).push_back(site);
  }
  while (!light.empty()) {
    const int site = light.back();
    const int filler = heavy.back();
    light.pop_back();
    slots_[site].threshold =
        static_cast<std::uint64_t>((static_cast<__uint128_t>(loads[site]) << 63) / strength_);
    slots_[site].choices[1] = slots_[filler].choices[0];
    loads[filler] -= strength_ - loads[site];
    if (loads[filler] >= strength_) continue;
    heavy.pop_back();
    light.push_back(filler);
  }
}

int Displacements::partner_within(int site, const Point& steps, task::Random& random) const {
  const std::uint64_t signs = random.next();
  Point to = slots_[site].choices[0];
  for (int axis = 0; axis < model::max_dimension; ++axis) {
    const bool back = !lattice_.wraps(axis) && (signs >> (63 - axis) & 1U) != 0;
    to[axis] += back ? -steps[axis] : steps[axis];
    if (lattice_.wraps(axis) && to[axis] >= lattice_.side(axis)) to[axis] -= lattice_.side(axis);
    if (to[axis] < 0 || to[axis] >= lattice_.side(axis)) return site;
  }
  return lattice_.site_at(to);
}

}  // namespace qdos::methods::how
