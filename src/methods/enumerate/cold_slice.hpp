// One task of a later round, which visits only the states below some energy.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/enumerate/cold_tally.hpp"

namespace qdos::methods::enumerate {

struct ColdSlice {
  Stage stage = Stage::searching;
  std::uint64_t stride = 1;
  std::uint64_t next = 0;  ///< As in a Slice.
  /// A search reads only the end, and lowers it to the energy of each state that it finds.
  ColdZone zone{};
  std::uint64_t lowest_state = 0;  ///< The last that a search found.
  std::vector<Piece> pieces{};     ///< What the other stages have tallied.

  static void fields(auto& archive, auto& self) {
    archive(self.stage, self.stride, self.next, self.zone, self.lowest_state, self.pieces);
  }
};

std::unique_ptr<task::Worker> open_cold_slice(const Cells& cells, const StateSpace& space,
                                              ColdSlice slice);

}  // namespace qdos::methods::enumerate
