// The one reader of rows: it finds them among titles, comments and headers, and cuts them into
// cells. Each function throws std::invalid_argument, which names the line.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "io/text/lines.hpp"

namespace qdos::io {

/// What a format knows of its rows beforehand.
struct RowFormat {
  std::size_t max_rows = 0;
  std::size_t max_columns = 0;
  std::size_t max_cells = 0;
  /// Rows may start with words, so that a title can look like one.
  bool labels = false;
  /// Whether these are the names that the format looks for in a header.
  std::function<bool(const Cells&)> is_header;
};

struct TextRow {
  int line = 0;
  Cells cells;  ///< Trimmed and unquoted, with decimal points; maybe empty.
};

struct Sheet {
  Cells header{};               ///< A name for each column, or none at all.
  std::vector<TextRow> rows{};  ///< At least one, and all equally wide.
  char separator = blanks;
  int header_line = 0;
  bool header_is_comment = false;
  Lines titles{};  ///< The other lines above the rows, but for comments.

  [[nodiscard]] std::size_t width() const { return rows.front().cells.size(); }
  [[nodiscard]] Cells column(std::size_t index) const;
  /// Whether the column counts the rows, from 0 or from 1.
  [[nodiscard]] bool numbers_the_rows(std::size_t index) const;
};

/// The index of the first row, or the number of lines if there is none. Lines of words above rows
/// of numbers are titles, unless something shows them to be rows.
std::size_t first_row(LineSpan lines, const RowFormat& format);

/// Once the rows have begun, no line but a comment is ever skipped. The header is the nearest line
/// above that has the format's names, or else a word for each column; it may be a comment.
Sheet read_sheet(LineSpan above, LineSpan rows, const RowFormat& format);

// Steps of those two, for the formats that rearrange their rows first.

char separator_of(const LineList& rows);
/// A name for each cell of `first`, if the line has them.
std::optional<Cells> names_for(const Line& line, const Cells& first, char separator);
/// Whether the line is the 0, 1, 2 and so on with which pandas heads columns that have no names,
/// beside the index of these rows.
bool numbers_the_columns(const Line& line, std::span<const Line* const> rows);
/// Turns decimal commas into points, and refuses marks that are ambiguous.
void use_decimal_points(std::vector<TextRow>& rows, char separator);

}  // namespace qdos::io
