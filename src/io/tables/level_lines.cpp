#include "io/tables/level_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "io/tables/level_columns.hpp"
#include "io/text/decimal.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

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

Cells filled_cells(const Line* line, char separator) {
  Cells cells = split_cells(line->text, separator);
  cells.resize(filled_width(cells));
  return cells;
}

/// The numbers of a file, from the first line that has any up to its end.
struct Body {
  Body(const Lines& lines, std::size_t first)
      : start(first), rows(uncommented(LineSpan(lines).subspan(first))) {
    if (rows.empty()) throw std::invalid_argument(no_rows);
    if (rows.size() > max_level_rows) refuse_row_count(max_level_rows);
    separator = separator_of(rows);
  }

  [[nodiscard]] Cells first_cells() const {
    Cells cells;
    for (const Line* row : rows) cells.push_back(split_cells(row->text, separator).at(0));
    return cells;
  }

  std::size_t start;
  LineList rows;
  char separator = blanks;
  bool one_column = false;
};

Body find_body(const Lines& lines, const RowFormat& format) {
  if (const std::size_t first = first_row(lines, format); first < lines.size())
    return {lines, first};
  const auto lone = std::ranges::find_if(lines, [](const Line& line) {
    const Census count(line.text);
    return !line.comment() && count.words == 1 && count.numbers == 1;
  });
  Body body(lines, lone - lines.begin());
  body.one_column = true;
  return body;
}

/// Without an index, pandas's header "0,1" is a level, unless the others are in order and it would
/// be out of that order.
void name_numbered_columns(LevelLines& found, const Body& body) {
  Cells names = filled_cells(body.rows[0], body.separator);
  if (body.separator == blanks || body.rows.size() < 3 || !counts_from(names, 0)) return;
  Cells below = body.first_cells();
  below.erase(below.begin());
  if (!in_order(below)) return;
  const double next = *number_in_cell(below.front());
  // In a joint table, or after an iteration's number, 0 may well come again.
  const bool repeats = std::ranges::adjacent_find(below) != below.end();
  if (next > 0 || (next == 0 && repeats) || *number_in_cell(below.back()) < 0) return;
  Line& line = found.lines[body.start];
  found.notes.push_back(fmt::format("Line {} is taken for the numbers of the columns: {}.",
                                    line.number, shown(line.text)));
  std::ranges::fill(names, "unnamed");
  line.text = joined_cells(names, body.separator);
}

bool has_header(const LevelLines& found, const Body& body) {
  const Cells first = split_cells(body.rows[0]->text, body.separator);
  return std::ranges::any_of(LineSpan(found.lines).first(body.start), [&](const Line& line) {
    return names_for(line, first, body.separator) || numbers_the_columns(line, body.rows);
  });
}

/// The values of one row, of one column, or of a column beside its index. Empty for a table.
std::vector<TextRow> lone_values(const Body& body, bool indexed) {
  std::vector<TextRow> values;
  for (const Line* row : body.rows) {
    Cells cells = filled_cells(row, body.separator);
    if (body.one_column) std::erase(cells, "");
    if (indexed && !cells.empty()) cells.erase(cells.begin());
    if (body.rows.size() > 1 && cells.size() > 1) {
      if (!body.one_column) return {};
      refuse_line(row->number, shown(trim(row->text)) +
                                   " is not one number, as the line above is; mend it, or start "
                                   "it with #");
    }
    if (cells.empty()) cells.emplace_back();
    for (std::string& cell : cells) values.push_back({row->number, {std::move(cell)}});
  }
  return values;
}

void add_energies(LevelLines& found, const Body& body, const std::vector<double>& energies) {
  const Cells firsts = body.first_cells();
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
  use_decimal_points(values, body.separator);
  found.lines.resize(body.start);
  const char separator = body.separator == ',' ? ',' : blanks;  // As in the header of a CSV.
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Cells cells{fmt::format("{}", energies[k]), values[k].cells[0]};
    if (!is_numeric(cells[1]) && !is_no_value(cells[1])) {
      at_place(line_place(values[k].line), [&] { return parse_decimal(cells[1]); });
    }
    found.lines.push_back(
        {values[k].line, cells[0] + separator + (is_no_value(cells[1]) ? "nan" : cells[1])});
  }
}

/// As from numpy.savetxt(file, (E, g)).
bool lies_sideways(const LevelLines& found, const Body& body, const ForeignOptions& options) {
  const std::size_t count = body.rows.size();
  if (count > most_sideways_rows) return false;
  const Cells energies = filled_cells(body.rows[0], body.separator);
  const bool wide = energies.size() > (count == 2 && !options.columns ? count : 2 * count);
  return wide && in_order(energies) && !has_header(found, body);
}

void turn_upright(LevelLines& found, const Body& body) {
  std::vector<Cells> levels(filled_cells(body.rows[0], body.separator).size());
  for (const Line* row : body.rows) {
    const Cells cells = filled_cells(row, body.separator);
    if (cells.size() != levels.size()) {
      refuse_line(
          row->number,
          fmt::format("has {} where line {} has {}; mend it, or start it with #",
                      count_text(cells.size(), "cell"), body.rows[0]->number, levels.size()));
    }
    for (std::size_t k = 0; k < cells.size(); ++k) {
      if (!is_numeric(cells[k]) && !is_no_value(cells[k])) {
        refuse_line(row->number, shown(cells[k]) + " is not a finite number");
      }
      levels[k].push_back(is_no_value(cells[k]) ? "nan" : cells[k]);
    }
  }
  const int line = body.rows[1]->number;
  found.lines.resize(body.start);
  for (const Cells& level : levels)
    found.lines.push_back({line, joined_cells(level, body.separator)});
  found.notes.push_back(fmt::format("The table lies on its side: its {} rows are read as columns.",
                                    body.rows.size()));
}

/// Where the file ends in rows such as `E -4 0 4` and `g 2 12 2`, and has no others but an index,
/// turns them upright under their labels.
void turn_labelled_rows(LevelLines& found) {
  const LineList all = uncommented(found.lines);
  const auto labelled = [](const Line* line) {
    const Census count(line->text);
    return count.leading_numbers == 0 && count.numbers >= 3 && count.words == count.numbers + 1;
  };
  const auto first = std::find_if_not(all.rbegin(), all.rend(), labelled).base();
  const auto is_level = [](const Line* line) {
    return line->surely_row() && !counts_from(words_of(line->text), 0);
  };
  if (all.end() - first < 2 || std::any_of(all.begin(), first, is_level)) return;

  const Body rows(found.lines, *first - found.lines.data());
  Lines lines(found.lines.data(), found.lines.data() + rows.start);
  std::erase_if(lines, [](const Line& line) { return line.surely_row(); });
  lines.push_back({(*first)->number, joined_cells(rows.first_cells(), rows.separator)});
  const std::size_t below = lines.size();
  for (const Line* row : rows.rows) {
    const Cells cells = filled_cells(row, rows.separator);
    lines.push_back({row->number, joined_cells({cells.begin() + 1, cells.end()}, rows.separator)});
  }
  if (!in_order(filled_cells(&lines[below], rows.separator))) return;
  found.lines = std::move(lines);
  turn_upright(found, {found.lines, below});
}

}  // namespace

RowFormat level_format(const ForeignOptions& options) {
  constexpr std::size_t max_columns = 256;
  constexpr std::size_t max_cells = 20'000'000;
  return {max_level_rows, max_columns, max_cells, false,
          [&options](const Cells& names) { return names_the_columns(names, options); }};
}

LevelLines find_level_lines(std::string_view text, const ForeignOptions& options) {
  const RowFormat format = level_format(options);
  std::optional<Lines> bracketed = lines_from_brackets(text);
  LevelLines found{bracketed ? std::move(*bracketed) : read_lines(text, max_level_rows)};
  if (!bracketed && !options.energies) turn_labelled_rows(found);
  if (!bracketed) name_numbered_columns(found, find_body(found.lines, format));
  const Body body = find_body(found.lines, format);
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
  found.first_row = first_row(found.lines, format);
  if (found.first_row == found.lines.size()) throw std::invalid_argument(no_rows);
  return found;
}

}  // namespace qdos::io
