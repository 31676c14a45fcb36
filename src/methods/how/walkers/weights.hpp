// From an energy to its cell, and to a walker's weight for it.
#pragma once

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "methods/how/walkers/tempering.hpp"

namespace qdos::methods::how {

/// Of a state in the cell or block that reaches from `low` to just below `end`.
void add_visit(Visits& visits, const auto& state, Energy low, Energy end, bool inversion) {
  const Energy height = state.energy() - low;
  visits.add(height, end - low);
  add_magnetization(visits.observed, state.magnetization(), inversion);
  if (!inversion) add_products(visits.observed, state.magnetization(), height, end - low);
}

/// Finds the cells of a span without dividing.
class Locator {
 public:
  Locator(const Grid& grid, Span cells)
      : first_(cells.first),
        first_even_(std::clamp(grid.first_even() - cells.first, 0, cells.size())),
        per_energy_(1 / grid.even().scale().width()) {
    for (int cell = cells.first; cell <= cells.last + 1; ++cell) {
      edges_.push_back(grid.lower_edge(cell));
    }
    even_from_ = edges_[first_even_];
  }

  [[nodiscard]] Energy lower_edge(int cell) const { return edges_[cell - first_]; }
  /// The energy must lie in the span.
  [[nodiscard]] int cell_of(Energy energy) const {
    if (energy < even_from_) {
      int place = 0;
      for (int count = first_even_; count > 1; count -= count / 2) {
        place += edges_[place + count / 2] <= energy ? count / 2 : 0;
      }
      return first_ + place;
    }
    // The quotient is biased low, so that it is right or one short.
    const int place =
        first_even_ +
        static_cast<int>(static_cast<double>(energy - even_from_) * per_energy_ - 1e-3);
    return first_ + place + static_cast<int>(energy >= edges_[place + 1]);
  }
  /// Enters a state in the tally, all but its flips, and returns its cell.
  int visit(Tally& tally, const auto& state, bool inversion) const {
    const int cell = cell_of(state.energy());
    add_visit(tally.visits(cell), state, lower_edge(cell), lower_edge(cell + 1), inversion);
    return cell;
  }

 private:
  int first_;
  int first_even_;  // Counted from first_.
  double per_energy_;
  Energy even_from_;
  std::vector<Energy> edges_;
};

/// In a weak field, single flips join the two signs of M only by way of far higher cells. Inverting
/// all spins undoes itself as a flip does, so it is counted as one wherever it is no larger.
void count_inversion(const auto& state, const Grid& grid, const Locator& locator,
                     std::span<std::uint64_t> jumps, int whole_flip = 1) {
  const Energy change = state.inversion_change();
  if (std::abs(change) > grid.flip()) return;
  jumps[grid.reach() + locator.cell_of(state.energy() + change) -
        locator.cell_of(state.energy())] += whole_flip;
}

class Weights {
 public:
  Weights(const Grid& grid, const Walker& walker)
      : locator_(grid, {grid.of(grid.lower_edge(walker.first_cell) - grid.flip()),
                        grid.of(grid.lower_edge(walker.last_cell() + 1) + grid.flip())}),
        tempering_(grid, walker),
        first_(walker.first_cell),
        low_(locator_.lower_edge(walker.first_cell)),
        end_(locator_.lower_edge(walker.last_cell() + 1)),
        ln_weights_(walker.ln_weights) {
    // A little colder than the window's warm edge, so that a walker is sure to arrive.
    const double mildest = std::max({0.0, walker.betas.back(), -walker.betas.front()});
    attraction_ = std::max(1.25 * mildest, walker.pace.least_attraction) +
                  2 / static_cast<double>(end_ - low_);
  }

  /// Covers the window and a flip on either side.
  [[nodiscard]] const Locator& locator() const { return locator_; }
  [[nodiscard]] const Tempering& tempering() const { return tempering_; }
  [[nodiscard]] bool inside(Energy energy) const { return low_ <= energy && energy < end_; }
  /// Outside the window it falls with the distance, from a level that bars any way out.
  [[nodiscard]] double ln_at(Energy energy) const {
    constexpr double wall = 1e9;
    if (inside(energy)) return ln_weights_[locator_.cell_of(energy) - first_];
    return -wall - attraction_ * static_cast<double>(std::max(low_ - energy, energy - end_));
  }
  [[nodiscard]] double ln_ratio(Energy from, Energy to) const { return ln_at(to) - ln_at(from); }

 private:
  Locator locator_;
  Tempering tempering_;
  int first_;
  Energy low_;
  Energy end_;
  double attraction_;
  std::vector<float> ln_weights_;
};

/// A Random as Boost's distributions take it. Unlike the standard library's, they are the same
/// everywhere.
struct Engine {
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() { return random.next(); }

  task::Random random;
};

/// Tries to flip one random spin after another, under the Metropolis rule.
void try_flips(auto& state, const Weights& weights, std::int64_t attempts, int spins,
               task::Random& random) {
  Engine engine{random};  // A copy can stay in registers.
  // An allowance that is drawn every time leaves a single branch that cannot be foreseen.
  const boost::random::exponential_distribution<double> allowance;
  double ln_weight = weights.ln_at(state.energy());
  // Where every flip is accepted, a fixed number of them would keep the parity of the down spins.
  for (attempts += engine.random.below(2); attempts > 0; --attempts) {
    const int site = engine.random.below(spins);
    const double least = ln_weight - allowance(engine);
    const double next = weights.ln_at(state.energy() + state.flip_change(site));
    if (next < least) continue;
    state.flip(site);
    ln_weight = next;
  }
  random = engine.random;
}

}  // namespace qdos::methods::how
