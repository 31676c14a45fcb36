// The cells of another program's table as levels, on the scale on which they were written.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/tables/level_columns.hpp"

namespace qdos::io {

/// The sizes that a table's numbers may have, as written. Energies have the range of couplings.
constexpr double max_energy = 1e100;
/// Past ln 2 times the most spins. A double then still holds each Ω to seven digits.
constexpr double max_ln_omega = 1e9;
/// Far past any number of spins, and small enough that M⁴ is finite.
constexpr double max_m = 1e15;

struct LevelRow {
  int line = 0;
  levels::Level level;
  const TextRow* text = nullptr;
  std::optional<double> m{};  ///< From the column that may be the M of a joint table.
  double rounding = 0;        ///< The most that printing can have changed ln Ω.
};

struct LevelRows {
  std::vector<LevelRow> rows;  ///< At least two, by rising energy.
  double energy_rounding = 0;
  std::vector<std::string> notes{};
  bool left_out = false;  ///< Some rows had no states.
  /// Each M that a joint table has, once and without its sign. Empty for other tables.
  std::vector<double> magnetizations{};
};

/// Throws std::invalid_argument, which names the line.
LevelRows read_level_rows(const Sheet& text, const LevelColumns& columns,
                          const ForeignOptions& options);

/// Whether rows in order of energy are those of Ω(E, M).
bool is_joint(const std::vector<LevelRow>& rows, const ForeignOptions& options);
/// Sums them into one row for each energy, with the moments of M.
void sum_over_m(LevelRows& joint, const ForeignOptions& options);

}  // namespace qdos::io
