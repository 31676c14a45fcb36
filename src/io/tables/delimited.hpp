// The one place where a table of numbers, however it was saved, is split into cells.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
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

/// Splits decoded text at spaces, tabs, commas, semicolons or bars, and passes over comments, empty
/// rows, empty columns and titles. Once the numbers have begun, no other line is ever skipped.
/// Throws std::invalid_argument, which starts with "line N: " if one line is at fault.
TextTable split_table(std::string_view text, std::size_t max_rows);

/// A step of split_table: turns decimal commas into points, and refuses marks that are ambiguous.
void use_decimal_points(std::vector<TextRow>& rows, char delimiter);

/// "line N", the place of a row in messages.
std::string line_place(int line);

}  // namespace qdos::io
