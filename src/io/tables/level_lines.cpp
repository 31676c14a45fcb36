#include "io/tables/level_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <span>

#include "io/text/cells.hpp"
#include "io/text/decimal.hpp"
#include "io/text/text.hpp"
#include "io/text/text_lines.hpp"

namespace qdos::io {
namespace {

using Cells = std::vector<std::string>;
constexpr const char* no_rows = "holds no row of two or more numbers";
/// Arrays that were saved one below the other are few: E, g, and perhaps visits and moments.
constexpr std::size_t most_sideways_rows = 8;

/// Whether all are numbers, which rise or fall as energies are listed.
bool in_order(const Cells& cells) {
  std::vector<double> values;
  for (const std::string& cell : cells) {
    const std::optional<double> value = number_in_cell(cell);
    if (!value) return false;
    values.push_back(*value);
  }
  return values.size() > 1 && values.front() != values.back() &&
         (std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater{}));
}

bool counts_from(std::span<const std::string> cells, int first) {
  return std::ranges::all_of(
      cells, [&](const std::string& cell) { return number_in_cell(cell) == first++; });
}

Cells filled_cells(const TableLine& line, char delimiter) {
  Cells cells = split_cells(line.text, delimiter);
  cells.resize(filled_width(cells));
  return cells;
}

Cells first_cells(std::span<const TableLine> rows, char delimiter) {
  Cells cells;
  for (const TableLine& row : rows) {
    const Cells all = split_cells(row.text, delimiter);
    cells.push_back(all.empty() ? "" : all.front());
  }
  return cells;
}

/// pandas heads columns that have no names with 0, 1, 2 and so on, and its index with nothing.
void name_numbered_columns(LevelLines& found) {
  const auto line = std::ranges::find_if(found.lines, [](const TableLine& any) {
    return !any.comment && census(any).leading_numbers > 0;
  });
  if (line == found.lines.end()) return;
  const std::size_t mark = line->text.find_first_of(",;|\t");
  if (mark == std::string_view::npos) return;
  const char delimiter = line->text[mark];
  Cells cells = filled_cells(*line, delimiter);
  if (cells.size() < 2) return;
  const bool indexed = cells[0].empty();
  const auto names = std::span(cells).subspan(indexed ? 1 : 0);
  if (!counts_from(names, 0)) return;
  const Cells below =
      first_cells(uncommented({line + 1, found.lines.end()}, max_level_rows), delimiter);
  if (below.empty() || std::ranges::count(below, "") > 0) return;
  if (!number_in_cell(below.front())) {
    // The index of a table on its side, whose rows start with their names.
    if (indexed && std::ranges::none_of(below, is_numeric)) found.lines.erase(line);
    return;
  }
  if (!indexed) {
    // "0,1" is a level unless the others are in order, and it would be out of that order.
    const bool repeats = std::ranges::adjacent_find(below) != below.end();
    const double next = *number_in_cell(below.front());
    // In a joint table, or after an iteration's number, 0 may well come again.
    if (!in_order(below) || next > 0 || (next == 0 && repeats) || *number_in_cell(below.back()) < 0)
      return;
    found.notes.push_back(fmt::format("Line {} is taken for the numbers of the columns: {}.",
                                      line->number, shown(line->text)));
  }
  std::ranges::fill(names, "unnamed");
  *line = found.keep(line->number, joined_cells(cells, delimiter));
}

/// The numbers of a file, from the first line that has any up to its end.
struct Body {
  std::ptrdiff_t start = 0;
  std::vector<TableLine> rows;
  char delimiter = blanks;
  bool one_column = false;
};

Body find_body(const std::vector<TableLine>& lines) {
  auto start = std::ranges::find_if(lines, is_table_row);
  const bool one_column = start == lines.end();
  if (one_column) {
    start = std::ranges::find_if(lines, [](const TableLine& line) {
      const WordCensus count = census(line);
      return !line.comment && count.words == 1 && count.numbers == 1;
    });
  }
  if (start == lines.end()) throw std::invalid_argument(no_rows);
  Body body{start - lines.begin(), uncommented({start, lines.end()}, max_level_rows)};
  body.delimiter = find_delimiter(body.rows);
  body.one_column = one_column;
  return body;
}

bool has_header(const LevelLines& found, const Body& body) {
  const TextRow first{0, split_cells(body.rows[0].text, body.delimiter)};
  return std::any_of(
      found.lines.begin(), found.lines.begin() + body.start,
      [&](const TableLine& line) { return header_names(line, body.delimiter, first).has_value(); });
}

/// The values of one row, of one column, or of a column beside its index. Empty for a table.
std::vector<TextRow> lone_values(const Body& body, bool indexed) {
  std::vector<TextRow> values;
  for (const TableLine& row : body.rows) {
    Cells cells = filled_cells(row, body.delimiter);
    if (body.one_column) std::erase(cells, "");
    if (indexed && !cells.empty()) cells.erase(cells.begin());
    if (body.rows.size() > 1 && cells.size() > 1) {
      if (!body.one_column) return {};
      refuse_line(row.number, shown(trim(row.text)) +
                                  " is not one number, as the line above is; mend it, or start "
                                  "it with #");
    }
    if (cells.empty()) cells.emplace_back();
    for (std::string& cell : cells) values.push_back({row.number, {std::move(cell)}});
  }
  return values;
}

void add_energies(LevelLines& found, const Body& body, const std::vector<double>& energies) {
  const Cells firsts = first_cells(body.rows, body.delimiter);
  const bool indexed = !body.one_column && body.rows.size() > 1 &&
                       (counts_from(firsts, 0) || counts_from(firsts, 1));
  std::vector<TextRow> values = lone_values(body, indexed);
  if (values.empty()) {
    throw std::invalid_argument(
        "--energies is for a single list of values, but this is a table; leave the flag out");
  }
  if (values.size() != energies.size()) {
    throw std::invalid_argument(fmt::format("holds {} values, but --energies gives {} energies",
                                            values.size(), energies.size()));
  }
  use_decimal_points(values, body.delimiter);
  found.lines.resize(body.start);
  const char delimiter = body.delimiter == ',' ? ',' : blanks;  // As in the header of a CSV.
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Cells cells{fmt::format("{}", energies[k]), values[k].cells[0]};
    if (!is_numeric(cells[1]) && !is_no_value(cells[1])) {
      at_place(line_place(values[k].line), [&] { return parse_decimal(cells[1]); });
    }
    found.lines.push_back(found.keep(
        values[k].line, cells[0] + delimiter + (is_no_value(cells[1]) ? "nan" : cells[1])));
  }
}

/// As from numpy.savetxt(file, (E, g)).
bool lies_sideways(const LevelLines& found, const Body& body, const ForeignOptions& options) {
  const std::size_t count = body.rows.size();
  if (count > most_sideways_rows) return false;
  const Cells energies = filled_cells(body.rows[0], body.delimiter);
  const bool wide = energies.size() > (count == 2 && !options.columns ? count : 2 * count);
  return wide && in_order(energies) && !has_header(found, body);
}

void turn_upright(LevelLines& found, const Body& body) {
  std::vector<Cells> levels(filled_cells(body.rows[0], body.delimiter).size());
  for (const TableLine& row : body.rows) {
    const Cells cells = filled_cells(row, body.delimiter);
    if (cells.size() != levels.size()) {
      refuse_line(row.number,
                  fmt::format("has {} cells where line {} has {}; mend it, or start it with #",
                              cells.size(), body.rows[0].number, levels.size()));
    }
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (!is_numeric(cells[k]) && !is_no_value(cells[k])) {
        refuse_line(row.number, shown(cells[k]) + " is not a finite number");
      }
      levels[k].push_back(is_no_value(cells[k]) ? "nan" : cells[k]);
    }
  }
  found.lines.resize(body.start);
  for (const Cells& level : levels) {
    found.lines.push_back(found.keep(body.rows[1].number, joined_cells(level, body.delimiter)));
  }
  found.notes.push_back(fmt::format("The table lies on its side: its {} rows are read as columns.",
                                    body.rows.size()));
}

/// Where the file ends in rows such as `E -4 0 4` and `g 2 12 2`, and has no others but an index,
/// turns them upright under their labels.
void turn_labelled_rows(LevelLines& found) {
  std::vector<TableLine> rows = uncommented(found.lines, max_level_rows);
  const auto labelled = [](const TableLine& line) {
    const WordCensus count = census(line);
    return count.leading_numbers == 0 && count.numbers >= 3 && count.words == count.numbers + 1;
  };
  const auto first = std::find_if_not(rows.rbegin(), rows.rend(), labelled).base();
  if (rows.end() - first < 2 || std::any_of(rows.begin(), first, is_table_row)) return;
  const auto start = std::ranges::find(found.lines, first->number, &TableLine::number);
  Body body{start - found.lines.begin(), {first, rows.end()}};
  body.delimiter = find_delimiter(body.rows);
  Cells labels;
  for (TableLine& row : body.rows) {
    Cells cells = filled_cells(row, body.delimiter);
    labels.push_back(cells.front());
    cells.erase(cells.begin());
    row = found.keep(row.number, joined_cells(cells, body.delimiter));
  }
  if (!in_order(filled_cells(body.rows[0], body.delimiter))) return;
  found.lines[body.start++] = found.keep(first->number, joined_cells(labels, body.delimiter));
  turn_upright(found, body);
}

}  // namespace

std::string joined_cells(const std::vector<std::string>& cells, char delimiter) {
  std::string text;
  for (std::string cell : cells) {
    std::erase(cell, '"');
    if (!text.empty()) text += delimiter;
    text += '"' + cell + '"';
  }
  return text;
}

LevelLines find_level_lines(std::string_view text, const ForeignOptions& options) {
  LevelLines found;
  if (std::optional<LevelLines> bracketed = lines_from_brackets(text)) {
    found = *std::move(bracketed);
  } else {
    found.lines = filled_lines(text, max_level_rows);
    name_numbered_columns(found);
    if (!options.energies) turn_labelled_rows(found);
  }
  const Body body = find_body(found.lines);
  if (options.energies) {
    add_energies(found, body, *options.energies);
  } else if (body.one_column || (body.rows.size() == 1 && !has_header(found, body))) {
    const std::size_t count = lone_values(body, false).size();
    if (count <= 2) throw std::invalid_argument("needs at least two levels, each with its energy");
    throw std::invalid_argument(fmt::format(
        "holds a list of {} values, but their energies are missing; give them as --energies "
        "FIRST:LAST:STEP, or write each before its value, one level to a line",
        count));
  } else if (body.rows.size() > 1 && lies_sideways(found, body, options)) {
    turn_upright(found, body);
  }
  if (std::ranges::none_of(found.lines, is_table_row)) throw std::invalid_argument(no_rows);
  return found;
}

}  // namespace qdos::io
