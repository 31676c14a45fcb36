// A table of numbers as cells, however it was saved.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace qdos::io {

struct TextRow {
  int line = 0;
  std::vector<std::string> cells;  ///< Trimmed and unquoted, with decimal points; maybe empty.
};

struct TextTable {
  std::vector<std::string> header;  ///< A name for each column, or none at all.
  std::vector<TextRow> rows;        ///< At least one, and all equally wide.

  [[nodiscard]] std::size_t width() const { return rows.front().cells.size(); }
};

/// Turns decimal commas into points, and refuses marks that are ambiguous.
void use_decimal_points(std::vector<TextRow>& rows, char delimiter);

/// Removes the columns that have neither a name nor a cell.
void drop_empty_columns(std::vector<std::string>& names, std::vector<TextRow>& rows);

}  // namespace qdos::io
