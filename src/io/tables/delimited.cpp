#include "io/tables/delimited.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "io/tables/cells.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_columns = 256;
constexpr std::size_t max_line_length = 1'000'000;
constexpr std::size_t max_cells = 20'000'000;
constexpr std::string_view comment_marks = "#%!@";
constexpr auto npos = std::string_view::npos;

struct Line {
  int number = 0;
  std::string_view text;  ///< Of a comment line: what follows the mark.
  bool comment = false;
};

[[noreturn]] void refuse(int line, std::string_view cause) {
  throw std::invalid_argument(fmt::format("{}: {}", line_place(line), cause));
}

[[noreturn]] void refuse_length(std::size_t max_rows) {
  throw std::invalid_argument(fmt::format("has more rows than the limit of {}", max_rows));
}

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

std::vector<Line> filled_lines(std::string_view text, std::size_t max_rows) {
  std::vector<Line> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.size() > max_line_length) {
      refuse(number, fmt::format("is longer than the limit of {} characters", max_line_length));
    }
    const std::size_t first = line.find_first_not_of(" \t,;|\"");
    if (first == npos) continue;
    // Titles and comments may take as many lines again.
    if (lines.size() > 2 * max_rows) refuse_length(max_rows);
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

struct Census {
  std::size_t words = 0;
  std::size_t numbers = 0;
  std::size_t leading_numbers = 0;

  [[nodiscard]] bool mostly_numbers() const { return numbers > 0 && 2 * numbers >= words; }
  [[nodiscard]] bool row() const {
    return leading_numbers >= 2 || (leading_numbers == 1 && numbers >= 2 && mostly_numbers());
  }
};

/// Counts the words of a line whose delimiter is not known yet.
Census census(const Line& line) {
  std::string text(line.text);
  std::ranges::replace_if(
      text, [](char character) { return std::string_view(",;|\"").find(character) != npos; }, ' ');
  const std::vector<std::string> words = split_cells(text, blanks);
  return {words.size(), static_cast<std::size_t>(std::ranges::count_if(words, is_numeric)),
          static_cast<std::size_t>(std::ranges::find_if_not(words, is_numeric) - words.begin())};
}

/// Two numbers in one cell show that the line was split at the wrong mark.
bool splits_cleanly(const Line& line, char delimiter) {
  return std::ranges::none_of(split_cells(line.text, delimiter), [](const std::string& cell) {
    const std::vector<std::string> words = split_cells(cell, blanks);
    return words.size() > 1 && std::ranges::all_of(words, is_numeric);
  });
}

char find_delimiter(std::span<const Line> rows) {
  const Line& first = rows.front();
  for (const char mark : {';', '|'}) {
    if (split_cells(first.text, mark).size() > 1) return mark;
  }
  // Tabs that merely align the columns vary in number.
  const auto tabs = std::ranges::count(first.text, '\t');
  if (trim(first.text).find('\t') != npos && first.text.find(",\t") == npos &&
      std::ranges::all_of(rows, [&](const Line& line) {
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

/// Mends the names that a split at blanks cuts in two, such as "ln g(E)".
std::vector<std::string> header_cells(std::string_view text, char delimiter, std::size_t width) {
  std::vector<std::string> cells = split_cells(text, delimiter);
  if (filled_width(cells) < 2) cells = split_cells(text, blanks);
  std::vector<std::string> names;
  for (const std::string& cell : cells) {
    const std::string previous = names.empty() ? "" : lower(names.back());
    if (cells.size() > width && (previous == "ln" || previous == "log" || previous == "log10")) {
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

/// The nearest line above the rows that has a name for each column; it may be a comment.
std::vector<std::string> find_header(std::span<const Line> above, char delimiter,
                                     const TextRow& first) {
  bool titles = false;  // Above a line of words, anything may be a title.
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    const Census count = census(*line);
    const bool like_row =
        count.mostly_numbers() ||
        (count.leading_numbers > 0 &&
         split_cells(line->text, delimiter).size() == first.cells.size() && count.words > 1);
    if (!line->comment && !titles && like_row) {
      refuse(line->number, shown(trim(line->text)) +
                               " is neither a title nor a whole row; mend it, or start it with #");
    }
    if (like_row) continue;
    titles = titles || !line->comment;
    std::vector<std::string> names = header_cells(line->text, delimiter, first.cells.size());
    const std::size_t width = filled_width(names);
    if (width >= filled_width(first.cells) && width <= first.cells.size() &&
        std::ranges::none_of(names, is_numeric) && !std::ranges::all_of(names, is_unit)) {
      names.resize(first.cells.size());
      return names;
    }
  }
  return {};
}

/// `line` as a row as wide as the first; only empty cells at its end may be more or fewer.
TextRow row_like(const TextRow& first, const Line& line, char delimiter) {
  std::vector<std::string> cells = split_cells(line.text, delimiter);
  const bool too_long = filled_width(cells) > first.cells.size();
  if (too_long || cells.size() < filled_width(first.cells)) {
    refuse(line.number, fmt::format("has {} cells where line {} has {}; {}", filled_width(cells),
                                    first.line, filled_width(first.cells),
                                    too_long && delimiter == ','
                                        ? "commas cannot be both separators and decimal marks"
                                        : "mend it, or start it with # if it is a comment"));
  }
  cells.resize(first.cells.size());
  return {line.number, std::move(cells)};
}

void drop_empty_columns(TextTable& table) {
  for (std::size_t column = table.width(); column-- > 0;) {
    if ((!table.header.empty() && !table.header[column].empty()) ||
        std::ranges::any_of(table.rows,
                            [&](const TextRow& row) { return !row.cells[column].empty(); })) {
      continue;
    }
    const auto offset = static_cast<std::ptrdiff_t>(column);
    for (TextRow& row : table.rows) row.cells.erase(row.cells.begin() + offset);
    if (!table.header.empty()) table.header.erase(table.header.begin() + offset);
  }
}

}  // namespace

std::string line_place(int line) { return fmt::format("line {}", line); }

TextTable split_table(std::string_view text, std::size_t max_rows) {
  const std::vector<Line> lines = filled_lines(text, max_rows);
  const auto start = std::ranges::find_if(
      lines, [](const Line& line) { return !line.comment && census(line).row(); });
  if (start == lines.end()) throw std::invalid_argument("holds no row of two or more numbers");
  std::vector<Line> rows;
  std::copy_if(start, lines.end(), std::back_inserter(rows),
               [](const Line& line) { return !line.comment; });
  if (rows.size() > max_rows) refuse_length(max_rows);

  const char delimiter = find_delimiter(rows);
  const TextRow first{start->number, split_cells(start->text, delimiter)};
  const std::size_t width = first.cells.size();
  if (width > max_columns || width * rows.size() > max_cells) {
    refuse(start->number,
           fmt::format("a table has at most {} columns and {} cells", max_columns, max_cells));
  }
  TextTable table;
  for (const Line& line : rows) table.rows.push_back(row_like(first, line, delimiter));
  table.header = find_header({lines.begin(), start}, delimiter, first);
  drop_empty_columns(table);
  use_decimal_points(table.rows, delimiter);
  return table;
}

}  // namespace qdos::io
