// The snapshot of a state of a long-range lattice: where each of its moves would lead.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "methods/how/walkers/flip_weights.hpp"
#include "methods/how/walkers/weights.hpp"

namespace qdos::methods::how {

/// Of flipping two neighbours along an axis.
inline Energy pair_change(const model::SpinState& state, Energy coupling, int site, int other) {
  return state.flip_change(site) + state.flip_change(other) -
         4 * coupling * state.spins()[site] * state.spins()[other];
}

/// Every rule for which moves count reads the same from either end of a move, as the fit needs.
class FlipCounter {
 public:
  explicit FlipCounter(const model::Model& model);

  void count(const model::SpinState& state, const Grid& grid, const Locator& locator,
             const FlipWeights& weights, Portion portion, Tally& tally) const;

 private:
  struct Pair {
    int site = 0;
    int other = 0;
    Energy coupling = 0;
  };

  void count_pairs(const model::SpinState& state, const Grid& grid, const Locator& locator,
                   std::span<std::uint64_t> jumps) const;

  const model::Model& model_;
  std::vector<Pair> pairs_;  // Of an antiferromagnet.
};

}  // namespace qdos::methods::how
