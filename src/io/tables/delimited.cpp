#include "io/tables/delimited.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <stdexcept>

#include "io/tables/table_lines.hpp"

namespace qdos::io {
namespace {

/// The nearest line above the rows that has a name for each column; it may be a comment.
std::vector<std::string> find_header(std::span<const TableLine> above, char delimiter,
                                     const TextRow& first) {
  bool titles = false;  // Above a line of words, anything may be a title.
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    if (resembles_row(*line, delimiter, first)) {
      if (!line->comment && !titles) refuse_broken_row(*line);
      continue;
    }
    titles = titles || !line->comment;
    if (auto names = header_names(*line, delimiter, first)) return *std::move(names);
  }
  return {};
}

}  // namespace

std::string line_place(int line) { return fmt::format("line {}", line); }

TextTable split_table(std::string_view text, std::size_t max_rows) {
  const std::vector<TableLine> lines = filled_lines(text, max_rows);
  const auto start = std::ranges::find_if(lines, is_table_row);
  if (start == lines.end()) throw std::invalid_argument("holds no row of two or more numbers");
  const std::vector<TableLine> rows = uncommented({start, lines.end()}, max_rows);
  const char delimiter = find_delimiter(rows);
  TextTable table{{}, split_rows(rows, delimiter)};
  table.header = find_header({lines.begin(), start}, delimiter, table.rows.front());
  drop_empty_columns(table);
  use_decimal_points(table.rows, delimiter);
  return table;
}

}  // namespace qdos::io
