// The moves on a lattice in which every pair of spins is coupled.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "methods/how/walkers/displacements.hpp"
#include "methods/how/walkers/partition.hpp"
#include "methods/how/walkers/weights.hpp"

namespace qdos::methods::how {

class LongRangeMoves {
 public:
  using State = model::SpinState;

  LongRangeMoves(const model::Model& model, const Displacements& displacements);

  [[nodiscard]] State state_of(const model::PackedSpins& spins) const { return {model_, spins}; }
  /// On the side of the peak where the bonds are frustrated, half of the attempts flip two
  /// neighbours at once. On a cold chain, domain walls jump as well.
  void flips(State& state, const Walker& walker, const Weights& weights, std::int64_t attempts,
             task::Random& random);
  /// On a chain, offers walls a jump to anywhere between their neighbours. The domains between
  /// them are uniform or `alternating`. `ln_ratio` is that of the weights of two energies.
  void move_walls(State& state, bool alternating,
                  const std::function<double(Energy, Energy)>& ln_ratio, int moves,
                  task::Random& random);
  /// A sweep of Swendsen and Wang at `beta`, accepted or refused as a whole. Its bonds are Poisson
  /// events, as in Fukui and Todo's method, so drawing them costs O(N).
  void clusters(State& state, const Weights& weights, double beta, task::Random& random);
  /// Any two states of such a lattice differ in one cluster, so there is nothing to trade.
  static void cross(State& /*a*/, State& /*b*/, const Weights& /*weights*/,
                    task::Random& /*random*/) {}
  void snapshot(const State& state, const Grid& grid, const Locator& locator, Tally& tally) const;

 private:
  void try_pair(State& state, const Weights& weights, task::Random& random) const;
  /// Of flipping two neighbours along an axis.
  [[nodiscard]] Energy pair_change(const State& state, int site, int other, int axis) const;
  void count_pairs(const State& state, const Grid& grid, const Locator& locator,
                   std::span<std::uint64_t> jumps) const;
  /// Joins pairs whose spins have the product `sign`.
  void draw_bonds(const State& state, double events_per_site, int sign, task::Random& random);
  /// Marks the sites of the clusters that are to flip, and returns how many they are.
  int choose_clusters(const State& state, double beta, task::Random& random);
  /// Flips the sites that have this mark.
  void flip_marked(State& state, std::uint8_t mark);

  const model::Model& model_;
  model::Lattice lattice_;
  const Displacements& displacements_;
  std::vector<std::array<int, 3>> pairs_;  // Of an antiferromagnet: neighbours, and their axis.
  Partition partition_;
  std::vector<std::uint8_t> flipped_;
  std::vector<int> sites_;
  std::optional<State> proposal_;
};

}  // namespace qdos::methods::how
