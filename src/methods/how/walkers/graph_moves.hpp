// States of a model with lists of neighbours, and the moves between them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "methods/how/walkers/partition.hpp"
#include "methods/how/walkers/single_walker.hpp"
#include "methods/transfer/drawer.hpp"

namespace qdos::methods::how {

/// A model's bonds, laid out for the moves.
class Graph {
 public:
  struct Bond {
    int i;
    int j;
    Energy coupling;
  };

  /// The model must outlive it.
  explicit Graph(const model::Model& model);

  [[nodiscard]] int spins() const { return static_cast<int>(neighbours_.size()); }
  [[nodiscard]] std::span<const model::Neighbour> neighbours(int site) const {
    return neighbours_[site];
  }
  [[nodiscard]] const std::vector<Bond>& bonds() const { return bonds_; }
  /// By site; none if the model has no field.
  [[nodiscard]] const std::vector<Energy>& fields() const { return fields_; }
  /// By site, +1 or -1: the sublattices whose relative sign mirrors the spectrum. None if it has no
  /// mirror.
  [[nodiscard]] const std::vector<std::int16_t>& stagger() const { return stagger_; }
  /// For redraws, if the graph is narrow enough. It is sought on first use.
  [[nodiscard]] const std::optional<transfer::Sweep>& sweep() const;

 private:
  const model::Model& model_;
  mutable bool sought_ = false;
  mutable std::optional<transfer::Sweep> sweep_;
  std::vector<std::span<const model::Neighbour>> neighbours_;
  std::vector<Bond> bonds_;
  std::vector<Energy> fields_;
  std::vector<std::int16_t> stagger_;
};

/// Its sums have 64 bits, so the model may have any precision.
class GraphState {
 public:
  GraphState(const Graph& graph, const model::PackedSpins& packed);

  [[nodiscard]] Energy energy() const { return energy_; }
  [[nodiscard]] int magnetization() const { return magnetization_; }
  [[nodiscard]] int spin(int site) const { return spins_[site]; }
  [[nodiscard]] int staggered_magnetization() const;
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
  std::vector<std::int16_t> spins_;
  std::vector<Energy> fields_;
  Energy energy_ = 0;
  int magnetization_ = 0;
};

class GraphMoves {
 public:
  using State = GraphState;
  static constexpr bool redraws = true;

  /// Both must outlive it.
  GraphMoves(const Graph& graph, const Grid& grid) : graph_(graph), grid_(grid) {}

  [[nodiscard]] State state_of(const model::PackedSpins& spins) const { return {graph_, spins}; }
  void flips(State& state, const Weights& weights, const Pace& pace, task::Random& random,
             Activity& activity) const {
    try_flips(state, weights, pace.attempts, graph_.spins(), random, activity);
  }
  /// Draws Swendsen and Wang's bonds, and offers a flip to a random half of the clusters. It leaves
  /// out those that single flips serve, and one that is as good as flipping all the rest.
  void clusters(State& state, const Weights& weights, task::Random& random, Activity& activity);
  /// States are drawn a whole set of lanes at a time, and offered one by one.
  void redraw(State& state, const Weights& weights, task::Random& random);
  void drop_draws() { draws_left_ = 0; }
  void count(const State& state, const Entry& entry) const;

  [[nodiscard]] transfer::Drawer& drawer();

 private:
  void draw_clusters(const State& state, double beta, task::Random& random);

  const Graph& graph_;
  const Grid& grid_;
  double beta_ = 0;
  std::vector<double> chances_;  // By bond, that it joins its spins at beta_ if it is content.
  Partition partition_;
  std::optional<transfer::Drawer> drawer_;
  std::vector<model::LaneSite> draws_;
  int draws_left_ = 0;
};

}  // namespace qdos::methods::how
