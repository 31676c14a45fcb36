#include "io/tables/table_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/tables/cells.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_columns = 256;
constexpr std::size_t max_line_length = 1'000'000;
constexpr std::size_t max_cells = 20'000'000;
constexpr std::string_view comment_marks = "#%!@";
constexpr auto npos = std::string_view::npos;

/// A spreadsheet's mark of a failed formula starts like a comment, but is a bad cell.
bool starts_with_error(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

/// A comment at the end of a line starts with a blank and '#' or '!'.
std::string_view without_comment(std::string_view text) {
  for (std::size_t k = 1; k < text.size(); ++k) {
    const bool after_blank = text[k - 1] == ' ' || text[k - 1] == '\t';
    if (after_blank && (text[k] == '#' || text[k] == '!') && !starts_with_error(text.substr(k))) {
      return text.substr(0, k - 1);
    }
  }
  return text;
}

/// Two numbers in one cell show that the line was split at the wrong mark.
bool splits_cleanly(const TableLine& line, char delimiter) {
  return std::ranges::none_of(split_cells(line.text, delimiter), [](const std::string& cell) {
    const std::vector<std::string> words = split_cells(cell, blanks);
    return words.size() > 1 && std::ranges::all_of(words, is_numeric);
  });
}

/// Mends the names that a split at blanks cuts in two, such as "ln g(E)".
std::vector<std::string> header_cells(std::string_view text, char delimiter, std::size_t width) {
  constexpr auto functions = std::to_array<std::string_view>({"ln", "-ln", "log", "log10"});
  std::vector<std::string> cells = split_cells(text, delimiter);
  if (filled_width(cells) < 2) cells = split_cells(text, blanks);
  std::vector<std::string> names;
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

/// A cell of the row of units that may stand below a header.
bool is_unit(const std::string& cell) {
  return cell.empty() || cell == "-" || cell.starts_with('(') || cell.starts_with('[');
}

TextRow row_like(const TextRow& first, const TableLine& line, char delimiter) {
  std::vector<std::string> cells = split_cells(line.text, delimiter);
  if (!as_wide(first.cells, cells)) {
    const bool too_long = filled_width(cells) > first.cells.size();
    refuse_at_line(line.number,
                   fmt::format("has {} cells where line {} has {}; {}", filled_width(cells),
                               first.line, filled_width(first.cells),
                               too_long && delimiter == ','
                                   ? "commas cannot be both separators and decimal marks"
                                   : "mend it, or start it with # if it is a comment"));
  }
  cells.resize(first.cells.size());
  return {line.number, std::move(cells)};
}

}  // namespace

std::vector<TableLine> filled_lines(std::string_view text, std::size_t max_rows) {
  std::vector<TableLine> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.size() > max_line_length) {
      refuse_at_line(number,
                     fmt::format("is longer than the limit of {} characters", max_line_length));
    }
    const std::size_t first = line.find_first_not_of(" \t,;|\"");
    if (first == npos) continue;
    // Titles and comments may take as many lines again.
    if (lines.size() > 2 * max_rows) refuse_row_count(max_rows);
    const std::string_view start = line.substr(first);
    if ((comment_marks.find(start[0]) != npos && !starts_with_error(start)) ||
        start.starts_with("//")) {
      const std::size_t body = std::min(start.find_first_not_of("#%!@/"), start.size());
      lines.push_back({number, trim(start.substr(body)), true});
    } else {
      lines.push_back({number, without_comment(line), false});
    }
  }
  return lines;
}

WordCensus census(const TableLine& line) {
  std::string text(line.text);
  std::ranges::replace_if(
      text, [](char character) { return std::string_view(",;|\"").find(character) != npos; }, ' ');
  const std::vector<std::string> words = split_cells(text, blanks);
  return {words.size(), static_cast<std::size_t>(std::ranges::count_if(words, is_numeric)),
          static_cast<std::size_t>(std::ranges::find_if_not(words, is_numeric) - words.begin())};
}

bool is_table_row(const TableLine& line) { return !line.comment && census(line).row(); }

std::vector<TableLine> uncommented(std::span<const TableLine> lines, std::size_t max_rows) {
  std::vector<TableLine> rows;
  std::ranges::copy_if(lines, std::back_inserter(rows),
                       [](const TableLine& line) { return !line.comment; });
  if (rows.size() > max_rows) refuse_row_count(max_rows);
  return rows;
}

char find_delimiter(std::span<const TableLine> rows) {
  const TableLine& first = rows.front();
  for (const char mark : {';', '|'}) {
    if (split_cells(first.text, mark).size() > 1) return mark;
  }
  // Tabs that merely align the columns vary in number.
  const auto tabs = std::ranges::count(first.text, '\t');
  if (trim(first.text).find('\t') != npos && first.text.find(",\t") == npos &&
      std::ranges::all_of(rows, [&](const TableLine& line) {
        return std::ranges::count(line.text, '\t') == tabs && splits_cleanly(line, '\t');
      })) {
    return '\t';
  }
  return split_cells(first.text, ',').size() > 1 && splits_cleanly(first, ',') ? ',' : blanks;
}

std::size_t filled_width(const std::vector<std::string>& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

bool as_wide(const std::vector<std::string>& first, const std::vector<std::string>& cells) {
  return filled_width(cells) <= first.size() && cells.size() >= filled_width(first);
}

std::vector<TextRow> split_rows(std::span<const TableLine> rows, char delimiter) {
  const TextRow first{rows.front().number, split_cells(rows.front().text, delimiter)};
  const std::size_t width = first.cells.size();
  if (width > max_columns || width * rows.size() > max_cells) {
    refuse_at_line(first.line, fmt::format("a table has at most {} columns and {} cells",
                                           max_columns, max_cells));
  }
  std::vector<TextRow> split;
  for (const TableLine& line : rows) split.push_back(row_like(first, line, delimiter));
  return split;
}

bool resembles_row(const TableLine& line, char delimiter, const TextRow& first) {
  const WordCensus count = census(line);
  return count.mostly_numbers() || (count.leading_numbers > 0 && count.words > 1 &&
                                    split_cells(line.text, delimiter).size() == first.cells.size());
}

std::optional<std::vector<std::string>> header_names(const TableLine& line, char delimiter,
                                                     const TextRow& first) {
  std::vector<std::string> names = header_cells(line.text, delimiter, first.cells.size());
  const std::size_t width = filled_width(names);
  if (width < filled_width(first.cells) || width > first.cells.size() ||
      std::ranges::any_of(names, is_numeric) || std::ranges::all_of(names, is_unit)) {
    return std::nullopt;
  }
  names.resize(first.cells.size());
  return names;
}

void drop_empty_columns(std::vector<std::string>& names, std::vector<TextRow>& rows) {
  for (std::size_t column = rows.front().cells.size(); column-- > 0;) {
    const auto is_empty = [&](const TextRow& row) { return row.cells[column].empty(); };
    if (!(names.empty() || names[column].empty()) || !std::ranges::all_of(rows, is_empty)) continue;
    const auto offset = static_cast<std::ptrdiff_t>(column);
    for (TextRow& row : rows) row.cells.erase(row.cells.begin() + offset);
    if (!names.empty()) names.erase(names.begin() + offset);
  }
}

void refuse_at_line(int line, std::string_view cause) {
  throw std::invalid_argument(fmt::format("{}: {}", line_place(line), cause));
}

void refuse_row_count(std::size_t max_rows) {
  throw std::invalid_argument(fmt::format("has more rows than the limit of {}", max_rows));
}

void refuse_broken_row(const TableLine& line) {
  refuse_at_line(
      line.number,
      shown(trim(line.text)) + " is neither a title nor a whole row; mend it, or start it with #");
}

}  // namespace qdos::io
