// All that the overlapping-windows method keeps from round to round.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "methods/how/schedule/comparison.hpp"
#include "methods/how/schedule/windows.hpp"

namespace qdos::methods::how {

enum class Stage : std::uint8_t {
  survey,    ///< Finds the ends of the spectrum and a rough ln Ω.
  tuning,    ///< A few replicas improve the weights and the grid, and hunt for rare cells.
  sampling,  ///< All replicas, until the target is met and the evidence holds.
};

/// The survey is out of equilibrium, so all windows are tuned and cut again this many times.
constexpr int full_tuning_rounds = 3;

/// Format 1 recorded no evidence, so its counts are never added to.
enum class Origin : std::uint8_t {
  own,
  stopped_in_format1,
  finished_in_format1,  ///< Its table stands for as long as it meets the target.
};

/// What a run must show before it is finished.
enum class Criterion : std::uint8_t { sides, drift, closure, finders, links, cells, stall };
constexpr int check_count = 7;
constexpr unsigned bit_of(Criterion criterion) { return 1U << static_cast<int>(criterion); }

/// The rounds that were dealt because a check failed.
struct Setbacks {
  std::array<int, check_count> by_check{};
  int in_a_row = 0;
  double cost_before = 0;  ///< The work done when that row began.

  static void fields(auto& archive, auto& self) {
    archive(self.by_check, self.in_a_row, self.cost_before);
  }
};

struct Ledger {
  Stage stage = Stage::survey;
  Origin origin = Origin::own;
  int round = 0;
  int stage_round = 0;
  double cost_done = 0;

  Ends ends;
  Layout layout;
  int size = 0;  ///< The cells below this are sampled.
  std::vector<Window> windows;
  std::vector<int> unsettled;  ///< While tuning, the windows that need another round.

  Counts counts;
  Estimate estimate;
  Residuals residuals;

  std::vector<Reading> readings;  ///< One for each round behind the counts.
  Setbacks setbacks;
  double least_price = 0;  ///< Of cost × error², over the rounds that raised no doubt; else 0.

  [[nodiscard]] bool has_errors() const { return !residuals.imbalance.empty(); }
  /// The end from which a walker sets out for a window at this slope.
  [[nodiscard]] const model::PackedSpins& end_for(double beta) const {
    return (beta >= 0 ? ends.lowest : ends.highest).spins;
  }
  static void fields(auto& archive, auto& self) {
    archive(self.stage, self.origin, self.round, self.stage_round, self.cost_done, self.ends,
            self.layout, self.size, self.windows, self.unsettled, self.counts, self.estimate,
            self.residuals, self.readings, self.setbacks, self.least_price);
  }
};

}  // namespace qdos::methods::how
