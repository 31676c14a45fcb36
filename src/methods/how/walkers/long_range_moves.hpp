// The moves on a lattice in which every pair of spins is coupled.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "methods/how/walkers/partition.hpp"
#include "methods/how/walkers/weights.hpp"

namespace qdos::methods::how {

/// Draws displacements in proportion to their couplings, by Walker's alias method.
class Displacements {
 public:
  using Vector = std::array<int, 3>;

  explicit Displacements(const model::Model& model);

  /// From site 0.
  [[nodiscard]] const Vector& of(int site) const { return slots_[site].choices[0]; }
  [[nodiscard]] const Vector& draw(task::Random& random) const {
    const __uint128_t product = static_cast<__uint128_t>(random.next()) * slots_.size();
    const Slot& slot = slots_[static_cast<std::size_t>(product >> 64)];
    return slot.choices[static_cast<std::uint64_t>(product) >> 1 >= slot.threshold ? 1 : 0];
  }

 private:
  struct Slot {
    std::uint64_t threshold = 0;  // The chance of the first choice, times 2^63.
    std::array<Vector, 2> choices{};
  };
  std::vector<Slot> slots_;
};

class LongRangeMoves {
 public:
  using State = model::SpinState;

  LongRangeMoves(const model::Model& model, const Displacements& displacements)
      : model_(model), displacements_(displacements) {}

  [[nodiscard]] State state_of(const model::PackedSpins& spins) const { return {model_, spins}; }
  /// Past the peak of Ω, which is rugged, half of the attempts flip two neighbours at once. On a
  /// cold chain, domain walls jump as well.
  void flips(State& state, const Walker& walker, const Weights& weights, std::int64_t attempts,
             task::Random& random);
  /// On a chain, offers walls a jump to anywhere between their neighbours. `ln_ratio` is that of
  /// the weights of two energies.
  void move_walls(State& state, const std::function<double(Energy, Energy)>& ln_ratio, int moves,
                  task::Random& random);
  /// A sweep of Swendsen and Wang at `beta`, accepted or refused as a whole. Its bonds are Poisson
  /// events, as in Fukui and Todo's method, so drawing them costs O(N).
  void clusters(State& state, const Weights& weights, double beta, task::Random& random);
  /// Any two states of such a lattice differ in one cluster, so there is nothing to trade.
  static void cross(State& /*a*/, State& /*b*/, const Weights& /*weights*/,
                    task::Random& /*random*/) {}
  static void snapshot(const State& state, const Grid& grid, const Locator& locator, Tally& tally);

 private:
  void try_pair(State& state, const Weights& weights, task::Random& random) const;
  void draw_bonds(const State& state, double events_per_site, int sign, task::Random& random);

  const model::Model& model_;
  const Displacements& displacements_;
  Partition partition_;
  std::vector<std::uint8_t> flipped_;
  std::vector<int> sites_;
  std::optional<State> proposal_;
};

}  // namespace qdos::methods::how
