// Where the rows of a file start, and what parts their cells.
#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "io/text/sheet.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

using Place = LineList::const_iterator;

// So many lines outnumber any titles.
constexpr std::size_t max_voters = 2000;
// A line with a value or a separator is this many times likelier to be a row than plain words are.
constexpr int row_weight = 4;
// Among more lines than this, links are no accident, even if one of the lines is amiss.
constexpr int most_linked_titles = 5;
// A header that looks like a row of words is sought among so many of them.
constexpr std::ptrdiff_t header_reach = 8;

/// What all rows of one file share.
struct Shape {
  char separator = blanks;
  std::size_t width = 0;  ///< 0 for a line of fewer than two cells.
  bool valued = false;

  [[nodiscard]] auto tied() const { return std::tie(separator, width, valued); }
  bool operator==(const Shape&) const = default;
  bool operator<(const Shape& other) const { return tied() < other.tied(); }
};

Cells own_cells(const Line* line) {
  const char separator = separator_of(line->text);
  Cells cells = split_cells(line->text, separator);
  if (separator != blanks) return cells;
  // Between tabs, labels may hold blanks.
  Cells tabbed = split_cells(line->text, '\t');
  std::erase(tabbed, "");
  const bool plain = cells.size() == 3 && is_numeric(cells[2]);
  return tabbed.size() > 1 && !plain && holds_single_numbers(line->text, '\t') ? tabbed : cells;
}

Shape shape_of(const Cells& cells, char separator) {
  if (std::ssize(cells) - std::ranges::count(cells, "") < 2) return {};
  return {separator, cells.size(), cells.size() > 2 && std::ranges::any_of(cells, is_numeric)};
}

Shape shape_of(const Line* line) { return shape_of(own_cells(line), separator_of(line->text)); }

/// Of the most lines; between equals, of the later ones.
Shape usual_shape(const LineList& lines) {
  std::map<Shape, int> votes;
  Shape usual;
  for (const Line* line : std::span(lines).first(std::min(lines.size(), max_voters))) {
    const Shape shape = shape_of(line);
    if (shape.width == 0) continue;
    votes[shape] += shape.valued || shape.separator != blanks ? row_weight : 1;
    if (votes[shape] >= votes[usual]) usual = shape;
  }
  return usual;
}

/// Finds the rows that start with words, above the first that starts with numbers.
class WordedRows {
 public:
  WordedRows(const LineList& lines, const RowFormat& format)
      : lines_(lines), format_(format), usual_(usual_shape(lines)) {}

  [[nodiscard]] Place first(Place numeric) const {
    const auto is_usual = [this](const Line* line) { return has_usual_shape(line); };
    const auto worded = std::find_if(lines_.begin(), numeric, is_usual);
    if (worded == numeric) return numeric;
    if (const auto row = below_header(worded, numeric)) {
      return numeric == lines_.end() || std::any_of(*row, numeric, is_usual) ? *row : numeric;
    }
    if (numeric == lines_.end()) return worded - (has_bare_row_above(worded) ? 1 : 0);

    const auto has_words = [&](const Line* line) { return !line->surely_row() && is_usual(line); };
    const bool adjoins =
        (usual_.valued || usual_.width == 2) && std::all_of(worded, numeric, is_usual);
    const bool linked = are_linked(worded, numeric);
    if (adjoins ? linked || std::any_of(numeric, lines_.end(), has_words)
                : linked && numeric - worded > most_linked_titles) {
      return worded;
    }
    if (!Census(numeric[-1]->text).mostly_numbers()) return numeric;
    while (numeric != worded && is_usual(numeric[-1])) --numeric;
    return numeric;
  }

 private:
  /// A label may hold a mark that makes its line look otherwise.
  [[nodiscard]] bool has_usual_shape(const Line* line) const {
    const char mark = usual_.separator;
    return usual_.width > 0 &&
           (shape_of(line) == usual_ ||
            (mark != blanks && shape_of(split_cells(line->text, mark), mark) == usual_));
  }

  /// Whether the first cell of one line is the second of another, as in a graph and in no titles.
  [[nodiscard]] bool are_linked(Place first, Place end) const {
    std::set<std::string> starts;
    std::set<std::string> ends;
    for (; first != end; ++first) {
      if (shape_of(*first) != usual_) continue;
      const Cells cells = own_cells(*first);
      if (ends.contains(cells[0]) || starts.contains(cells[1])) return true;
      starts.insert(cells[0]);
      ends.insert(cells[1]);
    }
    return false;
  }

  /// A header is known by its names, which no row has.
  [[nodiscard]] bool is_header(const Line* line) const {
    Cells names = own_cells(line);
    if (names.size() != usual_.width || !format_.is_header(names)) return false;
    for (const Line* other : lines_) {
      if (other == line) continue;
      for (const std::string& word : words_of(other->text)) std::erase(names, word);
    }
    return format_.is_header(names);
  }

  /// Below a header, all but a line of units is a row, if a broken one.
  [[nodiscard]] std::optional<Place> below_header(Place worded, Place numeric) const {
    const auto end = std::min(numeric, lines_.end() - 1);
    for (auto line = worded - std::min(header_reach, worded - lines_.begin());
         line < end && line - worded < header_reach; ++line) {
      if (line >= worded && Census((*line)->text).numbers > 0) break;
      if (!is_header(*line)) continue;
      const bool units = line + 1 < end && std::ranges::all_of(own_cells(line[1]), is_unit);
      return line + (units ? 2 : 1);
    }
    return std::nullopt;
  }

  /// The first row of a lower triangle may hold nothing but its name.
  [[nodiscard]] bool has_bare_row_above(Place row) const {
    if (row - lines_.begin() < 2) return false;
    const Cells names = own_cells(row[-2]);
    const Cells cells = own_cells(row[-1]);
    return cells.size() > 2 && names.size() == cells.size() && !cells[0].empty() &&
           cells[0] == names[1] && shape_of(row[-1]).width == 0;
  }

  const LineList& lines_;
  const RowFormat& format_;
  Shape usual_;
};

bool starts_with_empty_cell(const Line& line) {
  const std::string_view start(line.text.data(), line.text.find_first_not_of(cell_padding));
  return start.find_first_of(",;|\t") != std::string_view::npos;
}

}  // namespace

char separator_of(const LineList& rows) {
  const std::string& first = rows.front()->text;
  const Shape usual = rows.front()->surely_row() ? Shape() : usual_shape(rows);
  const char separator = usual.width == 0 ? separator_of(first) : usual.separator;
  if (separator != blanks || trim(first).find('\t') == std::string_view::npos) return separator;
  // Tabs that merely align the columns vary in number, or leave two cells together.
  const Cells words = split_cells(first, blanks);
  if (words.size() == 3 && is_numeric(words[2]) && split_cells(first, '\t').size() == 2)
    return blanks;
  const auto even = [&](const Line* line) {
    return std::ranges::count(line->text, '\t') == std::ranges::count(first, '\t') &&
           holds_single_numbers(line->text, '\t');
  };
  return std::ranges::all_of(rows, even) ? '\t' : blanks;
}

bool numbers_the_columns(const Line& line, std::span<const Line* const> rows) {
  if (line.comment() || rows.empty()) return false;
  const Cells names = words_of(line.text);
  const Cells first = words_of(rows[0]->text);
  const Cells cells = split_cells(rows[0]->text, separator_of(rows[0]->text));
  if (!counts_from(names, 0) || filled_width(cells) > names.size() + 1 ||
      cells.size() <= names.size()) {
    return false;
  }
  // A row of a matrix with an empty diagonal starts with an empty cell too, but the next has a gap.
  if (starts_with_empty_cell(line)) return !starts_with_empty_cell(*rows[0]) && !cells[1].empty();
  int index = 0;
  return rows.size() > 1 && std::ranges::all_of(rows, [&](const Line* row) {
           const Cells words = words_of(row->text);
           return words.size() == first.size() && words[0] == std::to_string(index++);
         });
}

std::size_t first_row(LineSpan lines, const RowFormat& format) {
  const LineList list = uncommented(lines);
  auto first = std::ranges::find_if(list, &Line::surely_row);
  if (format.labels) first = WordedRows(list, format).first(first);
  if (first != list.end() && numbers_the_columns(**first, {first + 1, list.end()})) ++first;
  return first == list.end() ? lines.size() : *first - lines.data();
}

}  // namespace qdos::io
