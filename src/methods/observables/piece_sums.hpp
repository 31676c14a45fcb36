// Sums over the states, or the pairs of states, whose energies lie in one narrow piece.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "levels/reading.hpp"
#include "model/model.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

struct PieceSums {
  std::int64_t piece = 0;  ///< Rises with the energy.
  double weight = 0;       ///< Of all its states.
  model::Energy least = std::numeric_limits<model::Energy>::max();
  model::Energy greatest = std::numeric_limits<model::Energy>::min();
  double height = 0;                        ///< Of the energy, above an origin.
  std::vector<levels::Reading> readings{};  ///< Of whatever was measured.

  /// Enters a state, all but its readings.
  void add(model::Energy energy, model::Energy origin, double its_weight = 1) {
    weight += its_weight;
    least = std::min(least, energy);
    greatest = std::max(greatest, energy);
    height += its_weight * static_cast<double>(energy - origin);
  }
  void add(const PieceSums& other, double times = 1);
  /// With the means of one of the readings, and its weight for a share.
  [[nodiscard]] levels::Part part(const model::Model& model, model::Energy origin,
                                  std::size_t reading) const;
  static void fields(auto& archive, auto& self) {
    archive(self.piece, self.weight, self.least, self.greatest, self.height, self.readings);
  }
};

/// Both lists rise.
void add_pieces(std::vector<PieceSums>& sums, const std::vector<PieceSums>& more);

/// Calls visit(bin, first, end) for each run of pieces that start in one bin.
void for_each_bin(const model::Model& model, const std::vector<PieceSums>& pieces,
                  const auto& visit) {
  const auto bin_of = [&](std::size_t k) { return model.bins().of(pieces[k].least); };
  for (std::size_t first = 0, end = 0; first < pieces.size(); first = end) {
    while (end < pieces.size() && bin_of(end) == bin_of(first)) ++end;
    visit(bin_of(first), first, end);
  }
}

}  // namespace qdos::methods
