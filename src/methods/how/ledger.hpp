// All that the overlapping-windows method keeps from round to round.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "methods/how/scatter.hpp"
#include "methods/how/windows.hpp"
#include "qdos/methods/settings.hpp"

namespace qdos::methods::how {

enum class Stage : std::uint8_t {
  survey,    ///< Finds the ends of the spectrum and a rough ln Ω.
  tuning,    ///< A few replicas improve the weights and hunt for rare cells.
  sampling,  ///< All replicas, until the target is met.
};

struct Ledger {
  Stage stage = Stage::survey;
  int round = 0;
  int stage_round = 0;
  int unresolved_rounds = 0;  ///< In a row.
  double cost_done = 0;
  /// The lowest and the highest state that the survey found, from which all walkers set out.
  std::array<model::PackedSpins, 2> ends;
  int size = 0;  ///< The cells below this are sampled.
  std::vector<Window> windows;
  std::vector<int> unsettled;  ///< While tuning, the windows that need another round.
  Counts counts;
  Estimate estimate;
  Scatter scatter;

  /// The end from which a walker sets out for a window that starts at this cell.
  [[nodiscard]] const model::PackedSpins& end_for(const model::Model& model, int first_cell) const {
    return ends[first_cell > Cells(model).of(model.mean_energy()) ? 1 : 0];
  }
  [[nodiscard]] bool has_errors() const { return stage == Stage::sampling && stage_round > 0; }
  static void fields(auto& archive, auto& self) {
    archive(self.stage, self.round, self.stage_round, self.unresolved_rounds, self.cost_done,
            self.ends, self.size, self.windows, self.unsettled, self.counts, self.estimate,
            self.scatter);
  }
};

/// Enters a round's walks, and moves on to the next stage when this one is done.
void enter_round(Ledger& ledger, const model::Model& model, EnergyRange range,
                 std::vector<Walk> walks);

}  // namespace qdos::methods::how
