#include "io/text/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "io/text/text.hpp"

namespace qdos::io {
namespace {

/// Where the other rows agree on a width, it is the first that is at fault.
void check_first_width(const LineList& rows, const Cells& first, char separator) {
  if (rows.size() < 3) return;
  const Cells middle = split_cells(rows[(rows.size() - 1) / 2]->text, separator);
  const Cells last = split_cells(rows.back()->text, separator);
  const bool decimal_commas = separator == ',' && middle.size() > first.size();
  if (as_wide(first, middle) || middle.size() != last.size() || decimal_commas) return;
  refuse_line(rows.front()->number,
              fmt::format("has {} where the rows below have {}; mend it, or start it with # "
                          "if it is no row",
                          count_text(filled_width(first), "cell"), filled_width(middle)));
}

std::vector<TextRow> split_rows(const LineList& lines, char separator, const RowFormat& format) {
  if (lines.size() > format.max_rows) refuse_row_count(format.max_rows);
  const Cells first = split_cells(lines.front()->text, separator);
  check_first_width(lines, first, separator);
  if (first.size() > format.max_columns || first.size() * lines.size() > format.max_cells) {
    refuse_line(lines.front()->number,
                fmt::format("starts {} rows of {} cells, past the limit of {} columns or {} cells",
                            lines.size(), first.size(), format.max_columns, format.max_cells));
  }
  std::vector<TextRow> rows;
  for (const Line* line : lines) {
    Cells cells = split_cells(line->text, separator);
    if (!as_wide(first, cells)) {
      refuse_line(
          line->number,
          fmt::format("has {} where line {} has {}; {}", count_text(filled_width(cells), "cell"),
                      lines.front()->number, filled_width(first),
                      separator == ',' && cells.size() > first.size()
                          ? "commas cannot be both separators and decimal marks"
                          : "give all rows as many, or start it with # if it is a comment"));
    }
    cells.resize(first.size());
    rows.push_back({line->number, std::move(cells)});
  }
  return rows;
}

/// Mends the names that a split at blanks cuts in two, such as "ln g(E)".
Cells header_cells(const Line& line, char separator, std::size_t width) {
  constexpr auto functions = std::to_array<std::string_view>({"ln", "-ln", "log", "log10"});
  Cells cells = split_cells(line.comment() ? trim(line.text) : line.text, separator);
  if (filled_width(cells) < 2) cells = split_cells(line.text, blanks);
  Cells names;
  for (const std::string& cell : cells) {
    const std::string previous = names.empty() ? "" : lower(names.back());
    if (cells.size() > width && std::ranges::count(functions, previous) > 0) {
      names.back() += " " + cell;
    } else {
      names.push_back(cell);
    }
  }
  return names;
}

/// The header of a first column that holds the rows' names or numbers is empty. R, and pandas
/// between blanks, leave that cell out.
std::optional<Cells> names_beside_index(const Line& line, const LineList& rows, const Sheet& sheet,
                                        const RowFormat& format) {
  const bool numbered = numbers_the_columns(line, rows);
  Cells names =
      numbered ? words_of(line.text) : header_cells(line, sheet.separator, sheet.width() - 1);
  if (!names.empty() && names[0].empty()) names.erase(names.begin());
  const std::size_t width = filled_width(names) + 1;
  if (width < filled_width(sheet.rows.front().cells) || width > sheet.width()) return std::nullopt;
  names.resize(width - 1);
  // In three columns, the numbers of the rows could as well be the first labels.
  const bool fits = numbered || (format.labels && are_same_words(names, sheet.column(0))) ||
                    (width > (format.labels ? 3 : 2) && format.is_header(names) &&
                     std::ranges::none_of(names, is_numeric) && sheet.numbers_the_rows(0));
  if (!fits) return std::nullopt;
  names.insert(names.begin(), "");
  names.resize(sheet.width());
  return names;
}

bool resembles_row(const Line& line, const Sheet& sheet) {
  const Census count(line.text);
  return count.mostly_numbers() ||
         (count.leading_numbers > 0 && count.words > 1 &&
          split_cells(line.text, sheet.separator).size() == sheet.width());
}

/// Gives the sheet its names, and returns their line, if there is one.
const Line* find_header(LineSpan above, const LineList& rows, const RowFormat& format,
                        Sheet& sheet) {
  const Line* nearest = nullptr;
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    std::optional<Cells> names;
    if (!resembles_row(*line, sheet))
      names = names_for(*line, sheet.rows[0].cells, sheet.separator);
    if (!names) names = names_beside_index(*line, rows, sheet, format);
    if (!names) continue;
    const bool known = format.is_header(*names);
    const bool above_units = nearest != nullptr && nearest->number == line->number + 1 &&
                             std::ranges::count(sheet.header, "-") > 0;
    if (nearest != nullptr && !known && !above_units) continue;
    nearest = &*line;
    sheet.header = *std::move(names);
    if (known || (sheet.header[0].empty() && !line->comment())) break;
  }
  return nearest;
}

/// Or a byte of any character outside ASCII.
bool is_letter(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || (byte & 0x80) != 0;
}

/// A row of words that lacks its value, or has a bad one.
bool has_a_label(const Cells& cells, const Sheet& sheet) {
  const auto is_label = [&](const std::string& cell) {
    return !is_numeric(cell) && std::ranges::any_of(sheet.rows, [&](const TextRow& row) {
      return row.cells[0] == cell || row.cells[1] == cell;
    });
  };
  return sheet.width() >= 2 && sheet.width() <= 3 && filled_width(cells) >= 2 &&
         filled_width(cells) <= 3 && !cells[0].empty() && !is_numeric(cells[0]) &&
         (is_label(cells[0]) || (!cells[1].empty() && is_label(cells[1])));
}

/// Whether a line that resembles the rows is rather `sweeps 5000`, `5000 sweeps` or their number.
/// `apart` says that an empty line or a comment stands between it and them.
bool is_setting(const Line& line, const Sheet& sheet, bool apart, bool below_header) {
  const Cells cells = split_cells(line.text, sheet.separator);
  const Census count(line.text);
  if (count.leading_numbers > 0 ||
      !is_letter(line.text[line.text.find_first_not_of(cell_padding)])) {
    return count.numbers <= 1 &&
           ((apart && std::ranges::any_of(line.text, is_letter)) ||
            (count.words == 1 && cells[0] == std::to_string(sheet.rows.size())));
  }
  // A pure number has the unit 1.
  const auto is_value = [](const std::string& cell) { return is_numeric(cell) && cell != "1"; };
  const std::string& first = sheet.rows[0].cells[0];
  return (first.empty() || is_numeric(first)) && (cells[0].empty() || !is_no_value(cells[0])) &&
         (apart || !below_header || cells.size() != sheet.width() ||
          std::ranges::none_of(cells, is_value));
}

/// Looks at the lines between the rows and the nearest title or header.
void refuse_damaged_rows(LineSpan above, const Line* header, const Sheet& sheet,
                         const RowFormat& format) {
  const bool known_header = header != nullptr && format.is_header(sheet.header);
  bool apart = false;
  int below = sheet.rows.front().line;
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    apart = apart || line->comment() || line->number + 1 < std::exchange(below, line->number);
    if (&*line == header && (known_header || line->comment() || sheet.header[0].empty())) return;
    if (line->comment()) continue;
    if (!format.labels || !has_a_label(split_cells(line->text, sheet.separator), sheet)) {
      if (!resembles_row(*line, sheet)) return;
      const bool below_header =
          known_header && !sheet.header_is_comment && line->number == sheet.header_line + 1;
      if (is_setting(*line, sheet, apart, below_header)) continue;
    }
    refuse_line(line->number,
                shown(trim(line->text)) +
                    " is neither a title nor a whole row; mend it, or start it with #");
  }
}

/// Those that have neither a name nor a cell.
void drop_empty_columns(Sheet& sheet) {
  for (auto column = static_cast<std::ptrdiff_t>(sheet.width()); column-- > 0;) {
    const auto is_empty = [&](const TextRow& row) { return row.cells[column].empty(); };
    const bool named = !sheet.header.empty() && !sheet.header[column].empty();
    if (named || !std::ranges::all_of(sheet.rows, is_empty)) continue;
    for (TextRow& row : sheet.rows) row.cells.erase(row.cells.begin() + column);
    if (!sheet.header.empty()) sheet.header.erase(sheet.header.begin() + column);
  }
}

}  // namespace

Cells Sheet::column(std::size_t index) const {
  Cells cells;
  for (const TextRow& row : rows) cells.push_back(row.cells[index]);
  return cells;
}

bool Sheet::numbers_the_rows(std::size_t index) const {
  const Cells cells = column(index);
  return counts_from(cells, 0) || counts_from(cells, 1);
}

std::optional<Cells> names_for(const Line& line, const Cells& first, char separator) {
  Cells names = header_cells(line, separator, first.size());
  const std::size_t width = filled_width(names);
  if (width < filled_width(first) || width > first.size() ||
      std::ranges::any_of(names, is_numeric) || std::ranges::all_of(names, is_unit)) {
    return std::nullopt;
  }
  names.resize(first.size());
  return names;
}

Sheet read_sheet(LineSpan above, LineSpan rows, const RowFormat& format) {
  const LineList lines = uncommented(rows);
  Sheet sheet{.separator = separator_of(lines)};
  sheet.rows = split_rows(lines, sheet.separator, format);
  const Line* const header = find_header(above, lines, format, sheet);
  if (header != nullptr) {
    sheet.header_line = header->number;
    sheet.header_is_comment = header->comment();
  }
  refuse_damaged_rows(above, header, sheet, format);
  for (const Line* line : uncommented(above)) {
    const bool rule = line->text.find_first_not_of(" \t-=_*+:|,;&") == std::string::npos;
    if (!rule && line != header) sheet.titles.push_back(*line);
  }
  drop_empty_columns(sheet);
  use_decimal_points(sheet.rows, sheet.separator);
  return sheet;
}

}  // namespace qdos::io
