#include "methods/how/walkers/graph_moves.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "model/lattice.hpp"

namespace qdos::methods::how {

Graph::Graph(const model::Model& model) : model_(model) {
  for (int site = 0; site < model.spins(); ++site) {
    neighbours_.push_back(model.neighbours(site));
    if (!model.symmetries().inversion) fields_.push_back(model.field(site));
    for (const model::Neighbour& other : neighbours_.back()) {
      if (other.site < site) bonds_.push_back({site, other.site, other.coupling});
    }
  }
  // Only a ferromagnet's levels are numbered from 0, as a mirrored table needs.
  if (!model.symmetries().mirror || model.lowest_bin() != 0) return;
  if (model.spec().periodic_axes() < model.spec().dimension()) return;
  const model::Lattice lattice(model.spec());
  for (int site = 0; site < model.spins(); ++site) {
    stagger_.push_back(lattice.colour(site) == 0 ? 1 : -1);
  }
}

const std::optional<transfer::Sweep>& Graph::sweep() const {
  constexpr std::size_t most = transfer::Drawer::most_entries;
  if (!std::exchange(sought_, true)) sweep_ = transfer::narrow_sweep(model_, most / 16, most);
  return sweep_;
}

GraphState::GraphState(const Graph& graph, const model::PackedSpins& packed)
    : graph_(&graph), spins_(graph.spins()), fields_(graph.fields()) {
  fields_.resize(graph.spins());
  for (int site = 0; site < graph.spins(); ++site) {
    spins_[site] = model::is_down(packed, site) ? -1 : 1;
    magnetization_ += spins_[site];
    energy_ += fields_[site] * (1 - spins_[site]);
  }
  for (const Graph::Bond& bond : graph.bonds()) {
    fields_[bond.i] += bond.coupling * spins_[bond.j];
    fields_[bond.j] += bond.coupling * spins_[bond.i];
    energy_ += bond.coupling * (1 - spins_[bond.i] * spins_[bond.j]);
  }
}

int GraphState::staggered_magnetization() const {
  return std::inner_product(graph_->stagger().begin(), graph_->stagger().end(), spins_.begin(), 0);
}

Energy GraphState::inversion_change() const {
  return 2 * std::inner_product(graph_->fields().begin(), graph_->fields().end(), spins_.begin(),
                                Energy{0});
}

void GraphState::invert() {
  energy_ += inversion_change();
  magnetization_ = -magnetization_;
  for (int site = 0; site < graph_->spins(); ++site) {
    spins_[site] = static_cast<std::int16_t>(-spins_[site]);
    fields_[site] = -fields_[site];
  }
  for (std::size_t site = 0; site < graph_->fields().size(); ++site)
    fields_[site] += 2 * graph_->fields()[site];
}

void GraphMoves::draw_clusters(const State& state, double beta, task::Random& random) {
  const std::vector<Graph::Bond>& bonds = graph_.bonds();
  if (std::exchange(beta_, beta) != beta || chances_.empty()) {
    chances_.resize(bonds.size());
    std::ranges::transform(bonds, chances_.begin(), [beta](const Graph::Bond& bond) {
      return -std::expm1(-2 * std::abs(beta * static_cast<double>(bond.coupling)));
    });
  }
  const int spins = graph_.spins();
  partition_.reset(spins);
  partition_.join(static_cast<int>(bonds.size()), [&](int k) {
    const auto [i, j, coupling] = bonds[k];
    const bool content = (coupling * state.spin(i) * state.spin(j) > 0) == (beta > 0);
    return Partition::Offer{random.uniform() < chances_[k] * content, i, j};
  });
  partition_.settle();
}

void GraphMoves::clusters(State& state, const Weights& weights, task::Random& random,
                          Activity& activity) {
  draw_clusters(state, weights.beta(), random);
  activity.cluster_moves += 1;
  const std::vector<int>& labels = partition_.labels();
  const int largest = graph_.fields().empty() ? graph_.spins() / 2 : graph_.spins();
  partition_.for_each_cluster([&](int first, int size, const auto& for_each_site) {
    if (size == 1 || size > largest || random.below(2) == 0) return;
    Energy of_bonds = 0;
    Energy of_fields = 0;
    for_each_site([&](int site) {
      Energy outer_field = 0;
      for (const model::Neighbour& other : graph_.neighbours(site)) {
        outer_field += other.coupling * (state.spin(other.site) * (labels[other.site] != first));
      }
      of_bonds += 2 * outer_field * state.spin(site);
      if (!graph_.fields().empty()) of_fields += 2 * graph_.fields()[site] * state.spin(site);
    });
    // The bonds were drawn with no regard for the fields or the lifts.
    if (!random.accept(weights.ln_ratio(state.energy(), state.energy() + of_bonds + of_fields) +
                       weights.beta() * static_cast<double>(of_bonds))) {
      return;
    }
    for_each_site([&](int site) { state.flip(site); });
    activity.cluster_squares += std::pow(size, 2);
  });
}

transfer::Drawer& GraphMoves::drawer() {
  return drawer_ ? *drawer_ : drawer_.emplace(graph_.sweep().value());
}

void GraphMoves::redraw(State& state, const Weights& weights, task::Random& random) {
  if (draws_left_ == 0) {
    std::vector<int> places(graph_.spins());
    std::iota(places.begin(), places.end(), 0);
    draws_.resize(places.size());
    drawer().draw(weights.beta(), places, draws_, random);
    draws_left_ = model::lane_count;
  }
  --draws_left_;
  State drawn = state_of(model::pack_spins(
      graph_.spins(), [&](int site) { return draws_[site].lanes[draws_left_] != 0; }));
  if (random.accept(weights.ln_lift_ratio(state.energy(), drawn.energy())))
    state = std::move(drawn);
}

void GraphMoves::count(const State& state, const Entry& entry) const {
  const Energy energy = state.energy();
  const int cell = entry.cell;
  const bool inversion = graph_.fields().empty();
  Tally::Row& row = add_visit(entry, grid_, {energy, state.magnetization()}, inversion);
  if (!graph_.stagger().empty()) {
    add_magnetization(row.visits.observed, state.staggered_magnetization(), entry.times, true,
                      observable::mirror);
  }
  if (!inversion) add_jump(row, grid_, cell, energy + state.inversion_change(), entry.times);
  for (int site = 0, spins = graph_.spins(); site < spins; ++site) {
    add_jump(row, grid_, cell, energy + state.flip_change(site), entry.times);
  }
}

}  // namespace qdos::methods::how
