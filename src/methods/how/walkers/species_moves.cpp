#include "methods/how/walkers/species_moves.hpp"

#include <cmath>

#include "methods/how/walkers/single_walker.hpp"

namespace qdos::methods::how {

SpeciesMoves::SpeciesMoves(const model::Model& model)
    : species_(*model.species()), scale_(species_.magnetization_scale()) {
  for (int axis = 0; axis < species_.states(); ++axis) {
    // With two states, one of the reflections changes nothing.
    if (species_.bonds_reflect(axis) && (axis > 0 || species_.states() > 2)) axes_.push_back(axis);
  }
  for (int site = 0; site < species_.spins(); ++site) {
    for (const model::Species::Link& link : species_.links(site)) {
      if (link.site < site) bonds_.emplace_back(site, link);
    }
  }
}

void SpeciesMoves::flips(SpeciesState& state, const Weights& weights, std::int64_t attempts,
                         task::Random& random, Activity& activity) const {
  Engine engine{random};
  const boost::random::exponential_distribution<double> allowance;
  const int states = species_.states();
  double ln_weight = weights.ln_at(state.energy);
  // Where every flip is accepted, a fixed number of them could keep a parity.
  attempts += engine.random.below(2);
  activity.attempts += static_cast<double>(attempts);
  for (; attempts > 0; --attempts) {
    const int site = engine.random.below(species_.spins());
    int to = engine.random.below(states - 1);
    to += static_cast<int>(to >= state.colours[site]);
    const Energy energy = state.energy + species_.change(state.colours, site, to);
    const double next = weights.ln_at(energy);
    if (next < ln_weight - allowance(engine)) continue;
    state.colours[site] = static_cast<std::uint8_t>(to);
    state.energy = energy;
    ln_weight = next;
    activity.flips += 1;
  }
  random = engine.random;
}

void SpeciesMoves::draw_clusters(const model::Colours& colours, double beta, task::Random& random) {
  const int states = species_.states();
  const int axis = axes_[random.below(static_cast<int>(axes_.size()))];
  image_.resize(states);
  for (int state = 0; state < states; ++state) image_[state] = (axis - state + states) % states;
  Engine engine{random};
  const boost::random::exponential_distribution<double> allowance;
  partition_.reset(species_.spins());
  partition_.join(static_cast<int>(bonds_.size()), [&](int k) {
    const auto& [site, link] = bonds_[k];
    const Energy* energies = species_.row(link, colours[link.site]);
    const Energy rise = energies[image_[colours[site]]] - energies[colours[site]];
    return Partition::Offer{beta * static_cast<double>(rise) > allowance(engine), site, link.site};
  });
  partition_.settle();
  random = engine.random;
}

void SpeciesMoves::clusters(SpeciesState& state, const Weights& weights, task::Random& random,
                            Activity& activity) {
  model::Colours& colours = state.colours;
  draw_clusters(colours, weights.beta(), random);
  activity.cluster_moves += 1;
  const std::vector<int>& labels = partition_.labels();
  partition_.for_each_cluster([&](int first, int size, const auto& for_each_site) {
    if (size == 1 || random.below(2) == 0) return;
    Energy of_bonds = 0;
    Energy of_sites = 0;
    for_each_site([&](int site) {
      const int from = colours[site];
      const int to = image_[from];
      of_sites += species_.own(site)[to] - species_.own(site)[from];
      for (const model::Species::Link& link : species_.links(site)) {
        const Energy* energies = species_.row(link, colours[link.site]);
        if (labels[link.site] != first) of_bonds += energies[to] - energies[from];
      }
    });
    // The bonds were drawn with no regard for the sites' own energies or the lifts.
    const Energy energy = state.energy + of_bonds + of_sites;
    if (!random.accept(weights.ln_ratio(state.energy, energy) +
                       weights.beta() * static_cast<double>(of_bonds))) {
      return;
    }
    for_each_site([&](int site) { colours[site] = image_[colours[site]]; });
    state.energy = energy;
    // Turning the largest cluster is as good as turning all the others.
    activity.cluster_squares += std::pow(std::min(size, species_.spins() - size), 2);
  });
}

}  // namespace qdos::methods::how
