// What `how` and its classic variant stored in format 1.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "task/archive.hpp"

namespace qdos::methods::migration {

using Spins = std::vector<std::uint64_t>;
using Span = std::array<int, 2>;

constexpr std::uint8_t sampling_stage = 2;
/// A row of the counts starts with the visits, the energy, |M| and the mirrored |M|.
constexpr int columns_before_jumps = 4;

struct Window {
  Span core{};
  Span walls{};
  double steps = 0;
  std::vector<std::vector<Spins>> states;

  static void fields(auto& archive, auto& self) {
    archive(self.core, self.walls, self.steps, self.states);
  }
};

struct HowLedger {
  std::uint8_t stage = 0;
  int round = 0;
  int stage_round = 0;
  int unresolved_rounds = 0;
  double cost_done = 0;
  std::array<Spins, 2> ends;
  int size = 0;
  std::vector<Window> windows;
  std::vector<int> unsettled;
  int counted_cells = 0;
  int reach = 0;
  std::vector<double> counts;
  std::vector<double> ln_omega;
  std::vector<std::uint8_t> knowledge;  ///< Unseen, guessed or measured.
  std::vector<std::uint32_t> visitors;
  std::vector<std::array<std::vector<double>, 3>> excess;  ///< Of ln Ω and the two |M|.

  static void fields(auto& archive, auto& self) {
    archive(self.stage, self.round, self.stage_round, self.unresolved_rounds, self.cost_done,
            self.ends, self.size, self.windows, self.unsettled, self.counted_cells, self.reach,
            self.counts, self.ln_omega, self.knowledge, self.visitors, self.excess);
  }
};

struct Histogram {
  std::uint8_t mark = 0;
  Span walls{};
  std::vector<int> bins;
  int replica = 0;
  double cost = 0;
  double expected_attempts = 0;
  std::array<std::uint64_t, 4> random{};
  int window = 0;
  int first_cell = 0;
  std::vector<float> ln_weights;
  Spins spins;
  bool unplaced = false;
  std::int64_t attempts = 0;
  std::vector<std::array<double, 3>> sums;

  static void fields(auto& archive, auto& self) {
    archive(self.mark, self.walls, self.bins, self.replica, self.cost, self.expected_attempts,
            self.random, self.window, self.first_cell, self.ln_weights, self.spins, self.unplaced,
            self.attempts, self.sums);
  }
};

struct ClassicLedger {
  task::Bytes pilot;
  std::vector<Histogram> histograms;

  static void fields(auto& archive, auto& self) { archive(self.pilot, self.histograms); }
};

}  // namespace qdos::methods::migration
