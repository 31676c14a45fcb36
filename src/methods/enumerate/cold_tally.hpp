// The states of the cold zone, tallied far more finely than in cells.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <vector>

#include "methods/cells.hpp"
#include "methods/enumerate/divider.hpp"
#include "methods/enumerate/slice.hpp"

namespace qdos::methods::enumerate {

/// The energies from `ground` up to, but without, `end`. Those below `exact_end` are each kept
/// apart.
struct ColdZone {
  model::Energy ground = 0;
  model::Energy exact_end = 0;
  model::Energy end = 0;

  static void fields(auto& archive, auto& self) { archive(self.ground, self.exact_end, self.end); }
};

/// States of one cell with nearly the same energy.
struct Piece {
  model::Energy least = std::numeric_limits<model::Energy>::max();
  model::Energy greatest = std::numeric_limits<model::Energy>::min();
  ExactSums sums{};  ///< Their energy counts from the ground state.

  static void fields(auto& archive, auto& self) { archive(self.least, self.greatest, self.sums); }
};

class ColdTally {
 public:
  ColdTally(const Cells& cells, const ColdZone& zone);

  /// States of one energy within the zone, `weight` being in the unit of ExactSums.
  void add(model::Energy energy, std::uint64_t weight, int magnetization);
  /// A piece of another tally of the same zone.
  void add(const Piece& piece);
  /// By rising energy.
  [[nodiscard]] std::vector<Piece> pieces() const;

 private:
  Piece& piece_at(model::Energy energy);
  [[nodiscard]] std::size_t index_of(model::Energy energy) const;

  ColdZone zone_;
  model::Energy origin_;
  Divider cell_of_;
  std::map<model::Energy, Piece> exact_;
  std::vector<Piece> graded_;
};

/// The zone that the cells of a whole enumeration call for. `state` is one state in their unit.
ColdZone choose_zone(const Cells& cells, const std::vector<ExactSums>& sums, std::uint64_t state,
                     model::Energy ground);

/// The part of a tallied zone whose pieces hold so few states that each energy can be kept apart.
/// It is empty if they are all single energies already.
ColdZone zone_to_sharpen(const std::vector<Piece>& pieces, std::uint64_t state);

}  // namespace qdos::methods::enumerate
