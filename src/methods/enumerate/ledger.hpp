// What an enumeration keeps between its rounds, and the level table that follows from it.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/enumerate/cold_tally.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods::enumerate {

struct Ledger {
  std::vector<ExactSums> sums;  ///< By cell; empty until the first round is collected.
  /// One word, once a search has found it. A model that is not frustrated needs no search.
  std::vector<std::uint64_t> lowest_state{};
  std::vector<Piece> pieces{};  ///< All states of the lowest cells; empty until they are resolved.
  bool with_moments = true;     ///< Not in a run that began in format 1.
  std::vector<levels::JointLine> joint{};

  static void fields(auto& archive, auto& self) {
    archive(self.sums, self.lowest_state, self.pieces, self.with_moments, self.joint);
  }
};

/// The non-empty bins. Their parts are the pieces, and above those the cells. `state` is one state
/// in the unit of ExactSums.
std::vector<levels::Level> levels_of(const model::Model& model, const Ledger& ledger,
                                     std::uint64_t state);

}  // namespace qdos::methods::enumerate
