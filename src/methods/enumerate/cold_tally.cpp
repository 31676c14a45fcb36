#include "methods/enumerate/cold_tally.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace qdos::methods::enumerate {

namespace {

// A piece spans at most 2^-6 of its height above the ground state: under T/2 wherever it has
// weight.
constexpr int piece_bits = 6;

// This many of the lowest states keep their exact energies. Each energy slows every later curve.
constexpr std::uint64_t exact_states = 2048;

// At T = 2 cell widths, binning moves a cell's weight by 3% at most. Colder than that, it needs
// pieces.
constexpr double zone_temperature_in_cells = 2;

// A cell that has less than e^-5 of the heaviest one's weight can keep that 3%.
constexpr double ln_negligible_weight = -5;

/// Rises with `height`: by 1 a unit at first, later by 2^piece_bits each time that it doubles.
std::size_t grade_of(std::uint64_t height) {
  const int shift = std::max(0, static_cast<int>(std::bit_width(height)) - 1 - piece_bits);
  return (static_cast<std::size_t>(shift) << piece_bits) + (height >> shift);
}

bool few(__uint128_t count, std::uint64_t state) { return count / state <= exact_states; }

}  // namespace

ColdTally::ColdTally(const Cells& cells, const ColdZone& zone)
    : zone_(zone),
      origin_(cells.lower_edge(0)),
      cell_of_(cells.scale()),
      graded_(zone.exact_end < zone.end ? index_of(zone.end - 1) + 1 : 0) {}

// Both terms rise with the energy, so their sum tells apart all pieces that either cuts.
std::size_t ColdTally::index_of(model::Energy energy) const {
  return grade_of(energy - zone_.ground) + cell_of_(energy - origin_);
}

Piece& ColdTally::piece_at(model::Energy energy) {
  return energy < zone_.exact_end ? exact_[energy] : graded_.at(index_of(energy));
}

void ColdTally::add(model::Energy energy, std::uint64_t weight, int magnetization) {
  Piece& piece = piece_at(energy);
  piece.least = std::min(piece.least, energy);
  piece.greatest = std::max(piece.greatest, energy);
  piece.sums.add_state(weight, energy - zone_.ground, magnetization);
}

void ColdTally::add(const Piece& piece) {
  Piece& own = piece_at(piece.least);
  own.least = std::min(own.least, piece.least);
  own.greatest = std::max(own.greatest, piece.greatest);
  own.sums.add(piece.sums);
}

std::vector<Piece> ColdTally::pieces() const {
  std::vector<Piece> found;
  found.reserve(exact_.size());
  for (const auto& entry : exact_) found.push_back(entry.second);
  for (const Piece& piece : graded_) {
    if (piece.sums.count() != 0) found.push_back(piece);
  }
  return found;
}

ColdZone choose_zone(const Cells& cells, const std::vector<ExactSums>& sums, std::uint64_t state,
                     model::Energy ground) {
  ColdZone zone{ground, ground, ground};
  __uint128_t count = 0;
  double heaviest = -std::numeric_limits<double>::infinity();
  for (int cell = 0; cell < cells.size(); ++cell) {
    if (sums.at(cell).count() == 0) continue;
    const double ln_weight =
        std::log(static_cast<double>(sums[cell].count())) - cell / zone_temperature_in_cells;
    heaviest = std::max(heaviest, ln_weight);
    count += sums[cell].count();
    if (few(count, state)) zone.exact_end = cells.lower_edge(cell + 1);
    if (few(count, state) || ln_weight > heaviest + ln_negligible_weight) {
      zone.end = cells.lower_edge(cell + 1);
    }
  }
  return zone;
}

ColdZone zone_to_sharpen(const std::vector<Piece>& pieces, std::uint64_t state) {
  const model::Energy ground = pieces.front().least;
  model::Energy end = ground;
  __uint128_t count = 0;
  for (const Piece& piece : pieces) {
    count += piece.sums.count();
    if (!few(count, state)) break;
    if (piece.least != piece.greatest) end = piece.greatest + 1;
  }
  return {ground, end, end};
}

}  // namespace qdos::methods::enumerate
