// Which columns of another program's table hold what.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "io/tables/delimited.hpp"
#include "qdos/io/foreign_table.hpp"

namespace qdos::io {

struct LevelColumns {
  std::size_t energy = 0;
  std::size_t density = 0;
  Values values = Values::ln;
  std::optional<std::size_t> abs_m{};
  std::optional<std::size_t> error{};
  /// Only in the dos.csv of a run, which needs no normalising.
  std::optional<std::size_t> bin{};
  bool unfinished = false;  ///< That run had not met its target.
  /// Where the header names all of levels::moment_list.
  std::optional<std::array<std::size_t, levels::moment_count>> moments{};
};

/// From the options, or else from the header. Throws std::invalid_argument rather than guess.
LevelColumns find_level_columns(const TextTable& table, const ForeignOptions& options);

/// read_foreign_table for decoded text.
ForeignTable parse_foreign_table(std::string_view text, const ForeignOptions& options);

}  // namespace qdos::io
