// The task of the classic method: one replica's histogram of one window.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/cell_sums.hpp"
#include "methods/classic/recipe.hpp"
#include "methods/how/walkers/kind.hpp"
#include "model/spin_state.hpp"
#include "qdos/levels/moments.hpp"
#include "task/job.hpp"
#include "task/random.hpp"

namespace qdos::methods::classic {

struct Histogram {
  /// Saved first, where a task of `how` has its kind, to tell them apart.
  std::uint8_t mark = 255;
  Window window;
  int replica = 0;
  double cost = 0;
  double expected_attempts = 0;
  task::Random random;
  int first_cell = 0;
  model::PackedSpins spins;
  /// If set, `spins` is an end of the spectrum, from which the walker has yet to reach the window.
  bool unplaced = true;
  std::int64_t attempts = 0;   ///< Negative while the walker settles.
  std::vector<CellSums> sums;  ///< For the window's cells.
  bool with_moments = false;   ///< Not if it began in format 1.

  [[nodiscard]] int last_cell() const { return first_cell + static_cast<int>(sums.size()) - 1; }
  static void fields(auto& archive, auto& self) {
    archive(self.mark, self.window, self.replica, self.cost, self.expected_attempts, self.random,
            self.first_cell, self.spins, self.unplaced, self.attempts, self.sums,
            self.with_moments);
  }
};

struct Ledger {
  task::Bytes pilot;
  /// What the pilot has found, once it is done.
  std::vector<SketchedBin> bins{};
  how::Ends ends{};
  std::vector<Histogram> histograms{};  ///< None until all are counted.

  static void fields(auto& archive, auto& self) {
    archive(self.pilot, self.bins, self.ends, self.histograms);
  }
};

/// Walks until every bin in use has least_counts. Throws std::runtime_error if that takes far
/// longer than expected.
std::unique_ptr<task::Worker> open_histogram(const model::Model& model, Histogram histogram);

}  // namespace qdos::methods::classic
