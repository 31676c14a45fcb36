// States of a model with lists of neighbours, and the moves between them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "methods/how/walkers/partition.hpp"
#include "methods/how/walkers/tight_clusters.hpp"
#include "methods/how/walkers/weights.hpp"

namespace qdos::methods::how {

/// A model's bonds, laid out for the moves.
class Graph {
 public:
  using Bond = GraphBond;

  /// Snapshots count single flips, and `with_groups` those of the tight clusters too.
  Graph(const model::Model& model, bool with_groups);

  [[nodiscard]] int spins() const { return static_cast<int>(neighbours_.size()); }
  [[nodiscard]] std::span<const model::Neighbour> neighbours(int site) const {
    return neighbours_[site];
  }
  [[nodiscard]] const std::vector<Bond>& bonds() const { return bonds_; }
  /// By site; none if the model has no field.
  [[nodiscard]] const std::vector<Energy>& fields() const { return fields_; }
  /// The strongest bonds of a graph with many; none for a sparse one.
  [[nodiscard]] const std::vector<Bond>& backbone() const { return backbone_; }
  /// Of the tight clusters.
  [[nodiscard]] const std::vector<std::vector<Bond>>& borders() const { return borders_; }
  /// The root mean square of a flip's energy at infinite temperature.
  [[nodiscard]] double typical_flip() const;
  /// Up to this β, Σ tanh(β|J|)^power stays below `branching` at every site. While that sum is
  /// under 1, no order can spread: none at all for a power of 1, and no glassy order for a power
  /// of 2.
  [[nodiscard]] double beta_of_branching(int power, double branching) const;

 private:
  std::vector<std::span<const model::Neighbour>> neighbours_;
  std::vector<Bond> bonds_;
  std::vector<Energy> fields_;
  std::vector<Bond> backbone_;
  std::vector<std::vector<Bond>> borders_;
};

/// Its sums have 64 bits, so the model may have any precision.
class GraphState {
 public:
  GraphState(const Graph& graph, const model::PackedSpins& packed);

  [[nodiscard]] Energy energy() const { return energy_; }
  [[nodiscard]] int magnetization() const { return magnetization_; }
  [[nodiscard]] int spin(int site) const { return spins_[site]; }
  [[nodiscard]] Energy flip_change(int site) const { return 2 * spins_[site] * fields_[site]; }
  void flip(int site) {
    energy_ += flip_change(site);
    spins_[site] = static_cast<std::int16_t>(-spins_[site]);
    const int change = 2 * spins_[site];
    magnetization_ += change;
    for (const model::Neighbour& other : graph_->neighbours(site)) {
      fields_[other.site] += change * other.coupling;
    }
  }
  /// What invert() would add to the energy.
  [[nodiscard]] Energy inversion_change() const;
  void invert();
  [[nodiscard]] model::PackedSpins pack() const {
    return model::pack_spins(graph_->spins(), [this](int site) { return spins_[site] < 0; });
  }

 private:
  const Graph* graph_;
  std::vector<std::int16_t> spins_;  // And the further one of a GraphBond.
  std::vector<Energy> fields_;
  Energy energy_ = 0;
  int magnetization_ = 0;
};

class GraphMoves {
 public:
  using State = GraphState;

  explicit GraphMoves(const Graph& graph) : graph_(graph) {}

  [[nodiscard]] int spins() const { return graph_.spins(); }
  [[nodiscard]] State state_of(const model::PackedSpins& spins) const { return {graph_, spins}; }
  void flips(State& state, const Walker& /*walker*/, const Weights& weights, std::int64_t attempts,
             task::Random& random) const {
    try_flips(state, weights, attempts, graph_.spins(), random);
  }
  /// Draws Swendsen and Wang's bonds at one of the walker's β, and offers each cluster a flip of
  /// its own. So the window may be far narrower than the spread of the energy at that temperature.
  void clusters(State& state, const Walker& walker, const Weights& weights, task::Random& random);
  /// Swendsen and Wang's own move, which heeds no window and no field. Returns the mean size of a
  /// site's cluster, without the largest: a measure of how wide the domains are.
  double free_clusters(State& state, double beta, task::Random& random);
  /// Houdayer's move. Flips, in both states, clusters on which they agree or disagree throughout.
  /// That keeps the sum of the two energies, or nearly if only the backbone joins them.
  void cross(State& a, State& b, const Weights& weights, task::Random& random);
  void snapshot(const State& state, const Grid& grid, const Locator& locator, Portion /*portion*/,
                Tally& tally) const;

 private:
  void draw_bonds(const State& state, double beta, task::Random& random);
  /// Lists the sites of each of the partition's clusters.
  void list_clusters();
  /// Calls offer(first site) for a random half of the partition's clusters. It leaves out those
  /// that single flips serve, and one that is as good as flipping all the rest.
  void offer_clusters(task::Random& random, const auto& offer);
  /// What flipping a cluster would add to the energy of the bonds, and to that of the fields.
  [[nodiscard]] Energy bond_change(const State& state, int first) const;
  [[nodiscard]] Energy field_change(const State& state, int first) const;
  void flip_cluster(State& state, int first) const;

  const Graph& graph_;
  Partition partition_;
  std::vector<int> next_;  // The sites of a cluster form a list, which ends with 0.
  std::vector<int> sizes_;
};

}  // namespace qdos::methods::how
