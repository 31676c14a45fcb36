#include "methods/how/walkers/displacements.hpp"

#include <cstdlib>

#include "model/terms.hpp"

namespace qdos::methods::how {

Displacements::Displacements(const model::Model& model)
    : lattice_(model.spec()),
      dimension_(model.spec().dimension()),
      any_open_(model.spec().periodic_axes() < dimension_),
      ring_(dimension_ == 1 && !any_open_),
      sign_(model::is_ferromagnet(model.spec()) ? 1 : -1) {
  while (line() == 1) ++line_axis_;
  // In integers, so that no rounding is left over: each slot has room for the whole strength.
  std::vector<model::Energy> loads;
  for (int site = 0; site < model.spins(); ++site) {
    points_.push_back(lattice_.point_of(site));
    slots_.push_back({0, site});
    const model::Energy weight = std::abs(model.row()[site]) * lattice_.directions(site);
    const bool near = site == 1 || (closes_lines() && site == line() - 1);
    strength_ += weight;
    far_strength_ += near ? 0 : weight;
    loads.push_back(near ? 0 : weight * model.spins());
  }
  std::vector<int> light;
  std::vector<int> heavy;
  for (int site = 0; site < model.spins(); ++site) {
    (loads[site] < far_strength_ ? light : heavy).push_back(site);
  }
  while (!light.empty()) {
    const int site = light.back();
    const int filler = heavy.back();
    light.pop_back();
    slots_[site] = {static_cast<std::uint32_t>((__int128_t{loads[site]} << 32) / far_strength_),
                    filler};
    loads[filler] -= far_strength_ - loads[site];
    if (loads[filler] >= far_strength_) continue;
    heavy.pop_back();
    light.push_back(filler);
  }
}

}  // namespace qdos::methods::how
