// All that has been sampled for one q: a ladder of T' values, each rung with its own chains.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "methods/cell_sums.hpp"
#include "model/spin_state.hpp"

namespace qdos::methods::metropolis {

/// Independent chains at each T'. Their scatter gives all statistical errors.
constexpr int replicas = 16;

/// Sums over the samples of one chain; b = T' - sE.
struct Sums {
  double count = 0;
  double energy = 0;
  double energy_squared = 0;
  levels::Reading magnetization{};
  std::array<double, 3> over_base{};  ///< Of 1/b, E/b and E²/b.

  void add(const Sums& other, double factor = 1) {
    count += factor * other.count;
    energy += factor * other.energy;
    energy_squared += factor * other.energy_squared;
    magnetization.add(other.magnetization, factor);
    for (std::size_t i = 0; i < over_base.size(); ++i) over_base[i] += factor * other.over_base[i];
  }
  static void fields(auto& archive, auto& self) {
    archive(self.count, self.energy, self.energy_squared, self.magnetization, self.over_base);
  }
};

struct Rung {
  double t_prime = 0;
  std::uint64_t batches = 0;     ///< Run so far, failed trials included.
  std::int64_t trial_steps = 0;  ///< Flips tried by each chain in the latest trial of mixing.
  std::int64_t steps = 0;        ///< Likewise, in all that `sums` holds.
  /// The share of the energy's variance that lay between half-chains in the latest trial.
  double disagreement = 1;
  std::int32_t lowest_cell = 0;  ///< Of all the samples.
  std::int32_t highest_cell = 0;
  std::array<Sums, replicas> sums{};
  std::array<model::PackedSpins, replicas> spins{};

  /// About a dozen independent samples to each half-chain. The samples of other rungs go unused.
  [[nodiscard]] bool mixed() const { return disagreement < 0.08; }
  [[nodiscard]] Sums pooled() const {
    Sums total;
    for (const Sums& chain : sums) total.add(chain);
    return total;
  }
  static void fields(auto& archive, auto& self) {
    archive(self.t_prime, self.batches, self.trial_steps, self.steps, self.disagreement,
            self.lowest_cell, self.highest_cell, self.sums, self.spins);
  }
};

/// The tallies of a range of cells, which grows as needed.
struct Histogram {
  std::int32_t first = 0;
  std::vector<CellSums> tallies;

  [[nodiscard]] int end() const { return first + static_cast<int>(tallies.size()); }
  CellSums& at(int cell) {
    if (tallies.empty()) first = cell;
    if (cell < first) {
      tallies.insert(tallies.begin(), first - cell, CellSums{});
      first = cell;
    }
    if (cell >= end()) tallies.resize(cell - first + 1);
    return tallies[cell - first];
  }
  void add(const Histogram& other) {
    for (int cell = other.first; cell < other.end(); ++cell) {
      at(cell).add(other.tallies[cell - other.first]);
    }
  }
  static void fields(auto& archive, auto& self) { archive(self.first, self.tallies); }
};

struct Ladder {
  std::vector<Rung> rungs;                       ///< By rising T'.
  std::array<Histogram, replicas> histograms{};  ///< Summed over the rungs that have mixed.
  bool with_moments = true;                      ///< Not in a run that began in format 1.

  static void fields(auto& archive, auto& self) {
    archive(self.rungs, self.histograms, self.with_moments);
  }
};

struct Ledger {
  std::vector<Ladder> ladders;  ///< One for each different q.
  double cost_done = 0;

  static void fields(auto& archive, auto& self) { archive(self.ladders, self.cost_done); }
};

}  // namespace qdos::methods::metropolis
