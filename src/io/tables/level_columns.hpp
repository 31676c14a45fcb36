// Which columns of another program's table hold what.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/text/sheet.hpp"
#include "qdos/io/foreign_table.hpp"

namespace qdos::io {

struct LevelColumns {
  std::size_t energy = 0;
  std::size_t density = 0;
  Values values = Values::ln;
  bool values_named = false;  ///< By the header.
  std::optional<std::size_t> abs_m{};
  /// That of a joint table, if it turns out to be one. It may be the same as abs_m.
  std::optional<std::size_t> m{};
  std::optional<std::size_t> error{};
  /// Only in the dos.csv of a run, which needs no normalising.
  std::optional<std::size_t> bin{};
  bool unfinished = false;  ///< That run had not met its target.
  /// For each of levels::moment_list. None unless the table has all the even ones.
  std::array<std::optional<std::size_t>, levels::moment_count> moments{};

  [[nodiscard]] bool has_moments() const { return moments[levels::moment_index(2)].has_value(); }
};

/// From the options, or else from the header. Throws std::invalid_argument rather than guess.
LevelColumns find_level_columns(const Sheet& table, const ForeignOptions& options);

/// The first step of that: only where the energy, the density and M are.
LevelColumns locate_columns(const Sheet& table, const ForeignOptions& options);

/// Whether these words have the names in --columns, or else an energy and a density of states.
bool names_the_columns(const std::vector<std::string>& words, const ForeignOptions& options);
/// The word for --values.
std::string_view values_word(Values values);

/// read_foreign_table for decoded text.
ForeignTable parse_foreign_table(std::string_view text, const ForeignOptions& options);

}  // namespace qdos::io
