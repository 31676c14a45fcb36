#include "methods/how/walkers/graph_moves.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <numeric>

namespace qdos::methods::how {

namespace {

/// With more bonds a site than this, the sites on which two states agree form a single cluster.
constexpr std::size_t most_neighbours_for_whole_backbone = 6;
/// The backbone is then made of each site's strongest few.
constexpr int backbone_neighbours = 2;

}  // namespace

Graph::Graph(const model::Model& model, bool with_groups) {
  for (int site = 0; site < model.spins(); ++site) {
    neighbours_.push_back(model.neighbours(site));
    if (!model.symmetries().inversion) fields_.push_back(model.field(site));
    for (const model::Neighbour& other : neighbours_.back()) {
      if (other.site < site) bonds_.push_back({site, other.site, other.coupling});
    }
  }
  if (with_groups) borders_ = tight_clusters(model, bonds_);
  if (2 * bonds_.size() <= most_neighbours_for_whole_backbone * neighbours_.size()) return;
  for (int site = 0; site < model.spins(); ++site) {
    std::vector<model::Neighbour> sorted(neighbours_[site].begin(), neighbours_[site].end());
    std::ranges::stable_sort(sorted, std::greater<>(), [](const model::Neighbour& other) {
      return std::abs(other.coupling);
    });
    for (int k = 0; k < std::min<int>(backbone_neighbours, std::ssize(sorted)); ++k) {
      backbone_.push_back({site, sorted[k].site, sorted[k].coupling});
    }
  }
}

double Graph::typical_flip() const {
  double sum = 0;
  for (const Bond& bond : bonds_) sum += std::pow(static_cast<double>(bond.coupling), 2);
  for (const Energy field : fields_) sum += std::pow(static_cast<double>(field), 2) / 2;
  return 2 * std::sqrt(2 * sum / spins());
}

double Graph::beta_of_branching(int power, double branching) const {
  const auto largest_sum = [&](double beta) {
    std::vector<double> sums(spins());
    for (const Bond& bond : bonds_) {
      const double link = std::tanh(beta * std::abs(static_cast<double>(bond.coupling)));
      for (const int site : {bond.i, bond.j}) sums[site] += power == 1 ? link : link * link;
    }
    return std::ranges::max(sums);
  };
  // It starts below the answer, as tanh x < x, and each step comes closer from below.
  double beta = 0x1p-64;
  for (int step = 0; step < 3; ++step) beta *= std::pow(branching / largest_sum(beta), 1.0 / power);
  return beta;
}

GraphState::GraphState(const Graph& graph, const model::PackedSpins& packed)
    : graph_(&graph), spins_(graph.spins() + 1, 1), fields_(graph.fields()) {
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

void GraphMoves::list_clusters() {
  const int spins = graph_.spins();
  partition_.settle();
  const std::vector<int>& labels = partition_.labels();
  next_.assign(spins, 0);
  sizes_.assign(spins, 1);
  for (int site = 0; site < spins; ++site) {
    const int first = labels[site];
    if (first == site) continue;
    next_[site] = next_[first];
    next_[first] = site;
    ++sizes_[first];
  }
}

void GraphMoves::offer_clusters(task::Random& random, const auto& offer) {
  list_clusters();
  const int spins = graph_.spins();
  const int largest = graph_.fields().empty() ? spins / 2 : spins;
  for (int first = 0; first < spins; ++first) {
    if (sizes_[first] == 1 || sizes_[first] > largest || random.below(2) == 0) continue;
    offer(first);
  }
}

Energy GraphMoves::bond_change(const State& state, int first) const {
  const std::vector<int>& labels = partition_.labels();
  Energy change = 0;
  int site = first;
  do {
    Energy outer_field = 0;
    for (const model::Neighbour& other : graph_.neighbours(site)) {
      outer_field += other.coupling * (state.spin(other.site) * (labels[other.site] != first));
    }
    change += 2 * outer_field * state.spin(site);
  } while ((site = next_[site]) != 0);
  return change;
}

Energy GraphMoves::field_change(const State& state, int first) const {
  if (graph_.fields().empty()) return 0;
  Energy change = 0;
  int site = first;
  do {
    change += 2 * graph_.fields()[site] * state.spin(site);
  } while ((site = next_[site]) != 0);
  return change;
}

void GraphMoves::flip_cluster(State& state, int first) const {
  state.flip(first);
  for (int site = next_[first]; site != 0; site = next_[site]) state.flip(site);
}

void GraphMoves::draw_bonds(const State& state, double beta, task::Random& random) {
  partition_.reset(graph_.spins());
  // Most graphs have few distinct couplings.
  Energy known = 0;
  double chance = 0;
  partition_.join(static_cast<int>(graph_.bonds().size()), [&](int k) {
    const Graph::Bond& bond = graph_.bonds()[k];
    if (std::abs(bond.coupling) != known) {
      known = std::abs(bond.coupling);
      chance = -std::expm1(-2 * std::abs(beta) * static_cast<double>(known));
    }
    const bool content =
        (bond.coupling * state.spin(bond.i) * state.spin(bond.j) > 0) == (beta > 0);
    return Partition::Offer{random.uniform() < chance * content, bond.i, bond.j};
  });
}

double GraphMoves::free_clusters(State& state, double beta, task::Random& random) {
  draw_bonds(state, beta, random);
  list_clusters();
  const auto largest = std::ranges::max_element(sizes_) - sizes_.begin();
  double squares = 0;
  for (int first = 0; first < graph_.spins(); ++first) {
    if (partition_.labels()[first] != first || first == largest) continue;
    squares += static_cast<double>(sizes_[first]) * sizes_[first];
    if (random.below(2) == 0) flip_cluster(state, first);
  }
  return squares / graph_.spins();
}

void GraphMoves::clusters(State& state, const Walker& walker, const Weights& weights,
                          task::Random& random) {
  const double beta = walker.betas[random.below(static_cast<int>(walker.betas.size()))];
  draw_bonds(state, beta, random);
  offer_clusters(random, [&](int first) {
    // The bonds were drawn with no regard for the fields.
    const Energy change = bond_change(state, first);
    const Energy after = state.energy() + change + field_change(state, first);
    if (random.accept(weights.ln_ratio(state.energy(), after) +
                      beta * static_cast<double>(change))) {
      flip_cluster(state, first);
    }
  });
}

void GraphMoves::cross(State& a, State& b, const Weights& weights, task::Random& random) {
  const bool whole = graph_.backbone().empty();
  const std::vector<Graph::Bond>& bonds = whole ? graph_.bonds() : graph_.backbone();
  partition_.reset(graph_.spins());
  partition_.join(static_cast<int>(bonds.size()), [&](int k) {
    const int i = bonds[k].i;
    const int j = bonds[k].j;
    return Partition::Offer{a.spin(i) * b.spin(i) == a.spin(j) * b.spin(j), i, j};
  });
  offer_clusters(random, [&](int first) {
    const Energy bonds_a = bond_change(a, first);
    const Energy change_a = bonds_a + field_change(a, first);
    const Energy change_b = (whole ? -bonds_a : bond_change(b, first)) + field_change(b, first);
    if (random.accept(weights.ln_ratio(a.energy(), a.energy() + change_a) +
                      weights.ln_ratio(b.energy(), b.energy() + change_b))) {
      flip_cluster(a, first);
      flip_cluster(b, first);
    }
  });
}

void GraphMoves::snapshot(const State& state, const Grid& grid, const Locator& locator,
                          Portion /*portion*/, Tally& tally) const {
  const Energy energy = state.energy();
  const int cell = locator.visit(tally, state, graph_.fields().empty());
  const std::span<std::uint64_t> jumps = tally.jumps(cell);
  const int offset = grid.reach() - cell;
  if (!graph_.fields().empty()) count_inversion(state, grid, locator, jumps);
  for (int site = 0, spins = graph_.spins(); site < spins; ++site) {
    ++jumps[offset + locator.cell_of(energy + state.flip_change(site))];
  }
  for (const std::vector<Graph::Bond>& border : graph_.borders()) {
    Energy after = energy;
    for (const Graph::Bond& bond : border)
      after += 2 * bond.coupling * state.spin(bond.i) * state.spin(bond.j);
    ++jumps[offset + locator.cell_of(after)];
  }
}

}  // namespace qdos::methods::how
