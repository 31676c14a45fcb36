#include "io/instances/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "io/instances/preamble.hpp"
#include "io/instances/row_finder.hpp"
#include "io/text/cells.hpp"
#include "io/text/decimal.hpp"
#include "io/text/text.hpp"
#include "io/text/text_lines.hpp"

namespace qdos::io {
namespace {

using Lines = std::span<const InstanceLine>;
using Cells = std::vector<std::string>;

// With a row and a column of names.
constexpr std::size_t max_width = max_matrix_order + 1;
constexpr std::size_t max_cells = max_width * max_width;

bool is_count(const std::string& word) {
  const auto number = scan_decimal(word);
  return number && !number->negative && number->exponent >= 0;
}

/// Removes the line of counts, if the first line of numbers is one. In a list of bare pairs it
/// looks like a row, and stays.
std::optional<Counts> take_counts(std::vector<InstanceLine>& lines, Lines comments) {
  const auto counts_only = [](const InstanceLine& line) {
    const Cells words = words_of(line.text);
    return !line.attributes && !words.empty() && words.size() <= 2 &&
           std::ranges::all_of(words, is_count) && scan_decimal(words[0])->value() > 1;
  };
  const auto line = std::ranges::find_if(lines, [&](const InstanceLine& candidate) {
    return counts_only(candidate) || is_numeric_row(candidate);
  });
  if (line == lines.end() || !counts_only(*line)) return std::nullopt;
  const Cells words = words_of(line->text);
  std::vector<InstanceLine> others = lines;
  const auto index = static_cast<std::size_t>(line - lines.begin());
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(index));
  const auto first = find_first_row(others);
  if (!first || *first < index) return std::nullopt;
  const InstanceLine& row = others[*first];
  const bool pairs = !row.attributes && words_of(row.text).size() == 2;
  // A lone number may also be a title, unless the rows follow at once.
  const bool apart = *first > index || std::ranges::any_of(comments, [&](const InstanceLine& own) {
    return line->number < own.number && own.number < row.number;
  });
  if (words.size() == 1 ? apart : pairs) return std::nullopt;
  Counts counts{line->number, parse_count(words[0], line->number)};
  if (words.size() == 2) counts.entries = parse_count(words[1], line->number);
  lines = std::move(others);
  return counts;
}

char separator_of_rows(Lines rows) {
  const std::string& first = rows.front().text;
  const char separator = is_numeric_row(rows.front()) ? separator_of(first) : usual_separator(rows);
  if (separator != blanks || trim(first).find('\t') == std::string_view::npos) return separator;
  // Tabs that merely align the columns vary in number, or leave two cells together.
  const Cells words = split_cells(first, blanks);
  const Cells cells = split_cells(first, '\t');
  if (words.size() == 3 && is_numeric(words[2]) && cells.size() == 2) return blanks;
  const auto even = [&](const InstanceLine& line) {
    return std::ranges::count(line.text, '\t') == std::ranges::count(first, '\t') &&
           holds_single_numbers(line.text, '\t');
  };
  return std::ranges::all_of(rows, even) ? '\t' : blanks;
}

void split_rows(Lines rows, Sheet& sheet) {
  if (rows.size() > max_bonds) refuse_row_count(max_bonds);
  sheet.separator = separator_of_rows(rows);
  Cells first = split_cells(rows.front().text, sheet.separator);
  // Split at blanks, a header lacks the empty cell above a column of row names.
  if (sheet.separator == blanks && rows.size() > 2 && first.size() >= 2 && first[0] == "0" &&
      first[1] == "1" && first.back() == std::to_string(first.size() - 1) &&
      std::ranges::all_of(rows.subspan(1), [&, row = 0](const InstanceLine& line) mutable {
        const Cells cells = split_cells(line.text, blanks);
        return cells.size() == first.size() + 1 && cells[0] == std::to_string(row++);
      })) {
    first.insert(first.begin(), "");
  }
  if (first.size() > max_width || first.size() * rows.size() > max_cells) {
    refuse_line(rows.front().number,
                fmt::format("has {} cells; the limit is a matrix of order {}, or as many cells",
                            first.size(), max_matrix_order));
  }
  for (const InstanceLine& line : rows) {
    Cells cells = sheet.rows.empty() ? first : split_cells(line.text, sheet.separator);
    const bool too_long = filled_width(cells) > first.size();
    if (too_long || cells.size() < filled_width(first)) {
      refuse_line(line.number,
                  fmt::format("has {} cells where line {} has {}; {}", filled_width(cells),
                              rows.front().number, filled_width(first),
                              too_long && sheet.separator == ','
                                  ? "commas cannot be both separators and decimal marks"
                                  : "give all rows as many (in a matrix, with zeros), or start "
                                    "one with # if it is a comment"));
    }
    cells.resize(first.size());
    sheet.rows.push_back({line.number, std::move(cells)});
    sheet.attributes.push_back(line.attributes);
  }
}

/// A label such as @alice makes a comment of its line.
void warn_of_marked_rows(Lines comments, Sheet& sheet) {
  const Cells& first = sheet.rows.front().cells;
  if (first.size() > 3 || is_numeric(first[0])) return;
  for (const InstanceLine& line : comments) {
    const Cells cells = split_cells(line.text, sheet.separator);
    if (line.mark == "#" || line.text.starts_with(' ') || cells.size() != sheet.width() ||
        (cells.size() == 3 && !is_numeric(cells[2]))) {
      continue;
    }
    sheet.reading.warnings.push_back(
        fmt::format("line {}: is passed over as a comment, like any that starts with {}; if it is "
                    "a bond, rename its first spin",
                    line.number, shown(line.mark)));
    return;
  }
}

}  // namespace

Sheet split_sheet(std::vector<InstanceLine> lines) {
  std::vector<InstanceLine> comments;
  std::ranges::copy_if(lines, std::back_inserter(comments), &InstanceLine::comment);
  std::erase_if(lines, [](const InstanceLine& line) { return line.comment(); });
  Sheet sheet{.counts = take_counts(lines, comments)};
  const auto first = find_first_row(lines);
  if (!first) throw std::invalid_argument("holds no row of two or more cells, such as '0 1 -1.5'");
  split_rows(Lines(lines).subspan(*first), sheet);

  lines.resize(*first);
  std::ranges::copy_if(comments, std::back_inserter(lines), [&](const InstanceLine& line) {
    return line.number < sheet.rows.front().line;
  });
  std::ranges::sort(lines, {}, &InstanceLine::number);
  read_preamble(lines, sheet);
  warn_of_marked_rows(comments, sheet);
  drop_empty_columns(sheet.header.cells, sheet.rows);
  if (sheet.width() < 2) refuse_line(sheet.rows.front().line, "has fewer than two cells");
  use_decimal_points(sheet.rows, sheet.separator);
  return sheet;
}

}  // namespace qdos::io
