#include "methods/enumerate/ledger.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>

#include "methods/table_building.hpp"

namespace qdos::methods::enumerate {

namespace {

levels::Moments moment_sums(const ExactSums& sums) {
  levels::Moments values{};
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = static_cast<double>(static_cast<__int128_t>(sums.moments[k].bits()));
  }
  return values;
}

/// States between two energies, whose sum of energies counts from `origin`.
levels::Part part_of(const model::Model& model, const Piece& piece, model::Energy origin) {
  const auto weight = static_cast<double>(piece.sums.count());
  const double mean = model.to_real(origin) + piece.sums.energy / weight / model.unit();
  const double least = model.to_real(piece.least);
  const double greatest = model.to_real(piece.greatest);
  levels::Part part{std::clamp(mean, least, greatest), weight, piece.sums.abs_m / weight};
  part.moments = mean_moments(model, moment_sums(piece.sums), weight);
  set_width(part, least, greatest);
  return part;
}

}  // namespace

std::vector<levels::Level> levels_of(const model::Model& model, const Ledger& ledger,
                                     std::uint64_t state) {
  const Cells cells(model);
  std::vector<levels::Level> found;
  std::span<const Piece> pieces = ledger.pieces;
  for (int bin = model.lowest_bin(); bin <= model.highest_bin(); ++bin) {
    std::vector<levels::Part> parts;
    __uint128_t count = 0;
    for (int cell = cells.first_of(bin); cell < cells.first_of(bin + 1); ++cell) {
      const ExactSums& sums = ledger.sums.at(cell);
      if (sums.count() == 0) continue;
      count += sums.count();
      const model::Energy edge = cells.lower_edge(cell);
      const model::Energy top = model.exact_levels() ? edge : cells.lower_edge(cell + 1) - 1;
      if (pieces.empty()) {
        parts.push_back(part_of(model, {edge, top, sums}, edge));
        continue;
      }
      __uint128_t resolved = 0;
      for (; !pieces.empty() && pieces.front().least <= top; pieces = pieces.subspan(1)) {
        parts.push_back(part_of(model, pieces.front(), ledger.pieces.front().least));
        resolved += pieces.front().sums.count();
      }
      if (resolved != sums.count()) {
        throw std::runtime_error("the lowest levels do not sum to the count of their bin");
      }
    }
    if (count == 0) continue;
    levels::Level& level = found.emplace_back(level_from_parts(bin, parts, ledger.with_moments));
    level.count = static_cast<std::uint64_t>(count / state);
    level.ln_omega = std::log(static_cast<double>(*level.count));
  }
  return found;
}

}  // namespace qdos::methods::enumerate
