#include "io/instances/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/text/decimal.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

RowFormat instance_rows() {
  constexpr std::size_t max_width = max_matrix_order + 1;  // With a row and a column of names.
  return {max_bonds, max_width, max_width * max_width, true,
          [](const Cells& names) { return named_columns(names).both_labels(); }};
}

std::optional<std::size_t> column_named(const Cells& header,
                                        std::initializer_list<std::string_view> names) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::string name = header[column].size() > 1 ? lower(header[column]) : header[column];
    if (std::ranges::find(names, name) != names.end()) return column;
  }
  return std::nullopt;
}

bool could_be_counts(const Line& line) {
  const auto is_count = [](const std::string& word) {
    const auto number = scan_decimal(word);
    return number && !number->negative && number->exponent >= 0;
  };
  const Cells words = words_of(line.text);
  return !line.comment() && !words.empty() && words.size() <= 2 &&
         std::ranges::all_of(words, is_count) && scan_decimal(words[0])->value() > 1;
}

/// Removes the line of counts, if the first line of numbers is one. In a list of bare pairs it
/// looks like a row, and stays.
std::optional<Counts> take_counts(Lines& lines) {
  const auto line = std::ranges::find_if(
      lines, [](const Line& own) { return could_be_counts(own) || own.surely_row(); });
  if (line == lines.end() || !could_be_counts(*line)) return std::nullopt;
  line->mark = "#";
  const auto first = lines.begin() + static_cast<std::ptrdiff_t>(first_row(lines, instance_rows()));
  line->mark = {};
  if (first < line || first == lines.end()) return std::nullopt;
  const Cells words = words_of(line->text);
  // A lone number may also be a title, unless the rows follow at once.
  if (words.size() == 1 ? first > line + 1 : words_of(first->text).size() == 2) return std::nullopt;
  Counts counts{line->number, parse_count(words[0], line->number)};
  if (words.size() == 2) counts.entries = parse_count(words[1], line->number);
  lines.erase(line);
  return counts;
}

void report_titles(InstanceSheet& sheet) {
  if (sheet.titles.empty()) return;
  Cells texts;
  bool like_bond = false;
  for (const Line& title : sheet.titles) {
    texts.emplace_back(trim(title.text));
    const Cells cells = split_cells(title.text, sheet.separator);
    like_bond = like_bond || (cells.size() == sheet.width() && cells.size() <= 3 &&
                              sheet.header_line < title.number && sheet.attributes.rows == 0 &&
                              (cells.size() == 2 || is_numeric(cells.back())));
  }
  const std::string text =
      fmt::format("line {}: passed over as a title: {}", sheet.titles[0].number, some_of(texts));
  if (like_bond) {
    sheet.reading.warnings.push_back(text + "; if a bond is among them, put the header " +
                                     (sheet.width() == 2 ? "'i j'" : "'i j J'") + " above it");
  } else {
    sheet.reading.notes.push_back(text);
  }
}

/// A label such as @alice makes a comment of its line.
void warn_of_marked_rows(const Lines& lines, InstanceSheet& sheet) {
  if (sheet.width() > 3 || is_numeric(sheet.rows.front().cells[0])) return;
  for (const Line& line : lines) {
    if (!line.comment() || line.mark == "#" || line.text.starts_with(' ')) continue;
    const Cells cells = split_cells(line.text, sheet.separator);
    if (cells.size() != sheet.width() || (cells.size() == 3 && !is_numeric(cells[2]))) continue;
    sheet.reading.warnings.push_back(
        fmt::format("line {}: is passed over as a comment, like any that starts with {}; if it is "
                    "a bond, rename its first spin",
                    line.number, shown(line.mark)));
    return;
  }
}

}  // namespace

NamedColumns named_columns(const Cells& names) {
  return {column_named(names, {"i", "source", "from", "u", "src", "node1", "spin1", "site1"}),
          column_named(names, {"j", "target", "to", "v", "dst", "node2", "spin2", "site2"}),
          column_named(names, {"J", "jij", "j_ij", "coupling", "weight", "w"})};
}

InstanceSheet read_instance_sheet(Lines lines) {
  Attributes attributes = take_attributes(lines);
  const std::optional<Counts> counts = take_counts(lines);
  const LineSpan all = lines;
  const std::size_t first = first_row(all, instance_rows());
  if (first == all.size()) {
    throw std::invalid_argument("holds no row of two or more cells, such as '0 1 -1.5'");
  }
  InstanceSheet sheet{read_sheet(all.first(first), all.subspan(first), instance_rows()), counts,
                      std::move(attributes)};
  if (sheet.width() < 2) refuse_line(sheet.rows.front().line, "has fewer than two cells");
  report_titles(sheet);
  warn_of_marked_rows(lines, sheet);
  return sheet;
}

}  // namespace qdos::io
