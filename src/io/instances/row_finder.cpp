#include "io/instances/row_finder.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "io/text/cells.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

// So many lines outnumber any titles.
constexpr std::size_t max_voters = 2000;
// A line with a value or a separator is this many times likelier to be a row than plain words are.
constexpr int row_weight = 4;
// Among more lines than this, links are no accident, even if one of the lines is amiss.
constexpr int most_linked_titles = 5;
// A header that looks like a row of words is sought among so many of them.
constexpr std::size_t header_reach = 8;

/// What all rows of one file share.
struct Shape {
  char separator = blanks;
  std::size_t width = 0;  ///< 0 for a line of fewer than two cells.
  bool valued = false;

  bool operator==(const Shape&) const = default;
  bool operator<(const Shape& other) const {
    return std::tie(separator, width, valued) <
           std::tie(other.separator, other.width, other.valued);
  }
};

std::vector<std::string> own_cells(const InstanceLine& line) {
  const char separator = separator_of(line.text);
  std::vector<std::string> cells = split_cells(line.text, separator);
  if (separator != blanks) return cells;
  // Between tabs, labels may hold blanks.
  std::vector<std::string> tabbed = split_cells(line.text, '\t');
  std::erase(tabbed, "");
  const bool plain = cells.size() == 3 && is_numeric(cells[2]);
  return tabbed.size() > 1 && !plain && holds_single_numbers(line.text, '\t') ? tabbed : cells;
}

Shape shape_of(const InstanceLine& line, const std::vector<std::string>& cells, char separator) {
  if (std::ssize(cells) - std::ranges::count(cells, "") < 2) return {};
  return {separator, cells.size(),
          line.attributes || (cells.size() > 2 && std::ranges::any_of(cells, is_numeric))};
}

Shape shape_of(const InstanceLine& line) {
  return shape_of(line, own_cells(line), separator_of(line.text));
}

/// A label may hold a mark that makes its line look otherwise.
bool has_shape(const InstanceLine& line, const Shape& shape) {
  return shape.width > 0 &&
         (shape_of(line) == shape ||
          (shape.separator != blanks &&
           shape_of(line, split_cells(line.text, shape.separator), shape.separator) == shape));
}

/// Of the most lines; between equals, of the later ones.
Shape usual_shape(std::span<const InstanceLine> lines) {
  std::map<Shape, int> votes;
  Shape usual;
  for (const InstanceLine& line : lines.first(std::min(lines.size(), max_voters))) {
    const Shape shape = shape_of(line);
    if (shape.width == 0) continue;
    votes[shape] += shape.valued || shape.separator != blanks ? row_weight : 1;
    if (votes[shape] >= votes[usual]) usual = shape;
  }
  return usual;
}

/// Whether the first cell of one line is the second of another, as in a graph and in no titles.
bool are_linked(std::span<const InstanceLine> lines, const Shape& shape) {
  std::set<std::string> starts;
  std::set<std::string> ends;
  for (const InstanceLine& line : lines) {
    if (shape_of(line) != shape) continue;
    const std::vector<std::string> cells = own_cells(line);
    if (ends.contains(cells[0]) || starts.contains(cells[1])) return true;
    starts.insert(cells[0]);
    ends.insert(cells[1]);
  }
  return false;
}

std::optional<std::size_t> column_named(const std::vector<std::string>& header,
                                        std::initializer_list<std::string_view> names) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::string name = header[column].size() > 1 ? lower(header[column]) : header[column];
    if (std::ranges::find(names, name) != names.end()) return column;
  }
  return std::nullopt;
}

std::optional<std::size_t> find_first_full_row(std::span<const InstanceLine> lines) {
  const Shape usual = usual_shape(lines);
  const auto is_usual = [&](const InstanceLine& line) { return has_shape(line, usual); };
  const auto numeric = std::ranges::find_if(
      lines, [](const InstanceLine& line) { return line.attributes || is_numeric_row(line); });
  const auto worded = std::find_if(lines.begin(), numeric, is_usual);
  if (worded == lines.end()) return std::nullopt;
  if (worded == numeric || numeric == lines.end()) return worded - lines.begin();

  const auto has_words = [&](const InstanceLine& line) {
    return !is_numeric_row(line) && is_usual(line);
  };
  const bool adjoins = (usual.valued || usual.width == 2) && std::all_of(worded, numeric, is_usual);
  const bool headed = worded != lines.begin() && own_cells(worded[-1]).size() == usual.width &&
                      named_columns(own_cells(worded[-1])).both_labels();
  const bool linked = are_linked({worded, numeric}, usual);
  if (adjoins ? linked || headed || std::any_of(numeric, lines.end(), has_words)
              : linked && numeric - worded > most_linked_titles) {
    return worded - lines.begin();
  }
  auto first = numeric;
  if (is_usual(first[-1]) && is_mostly_numbers(first[-1])) {
    while (first != worded && is_usual(first[-1])) --first;
  }
  return first - lines.begin();
}

/// Among rows of words, a header is known by its names, which no other row has.
std::size_t count_false_rows(std::span<const InstanceLine> rows) {
  for (std::size_t k = 0; k < std::min(rows.size() - 1, header_reach); ++k) {
    const std::vector<std::string> names = words_of(rows[k].text);
    const NamedColumns columns = named_columns(names);
    if (rows[k].attributes || std::ranges::any_of(names, is_numeric)) break;
    if (!columns.both_labels()) continue;
    const auto recurs = [&](const InstanceLine& line) {
      const std::vector<std::string> words = words_of(line.text);
      return &line != &rows[k] && (std::ranges::count(words, names[*columns.i]) > 0 ||
                                   std::ranges::count(words, names[*columns.j]) > 0);
    };
    return std::ranges::any_of(rows, recurs) ? 0 : k + 1;
  }
  return 0;
}

/// The first row of a lower triangle may hold nothing but its name.
bool is_bare_row(const InstanceLine& line, const InstanceLine& header) {
  const std::vector<std::string> names = own_cells(header);
  const std::vector<std::string> cells = own_cells(line);
  return cells.size() > 2 && names.size() == cells.size() && !cells[0].empty() &&
         cells[0] == names[1] && shape_of(line).width == 0;
}

}  // namespace

char usual_separator(std::span<const InstanceLine> rows) { return usual_shape(rows).separator; }

bool is_mostly_numbers(const InstanceLine& line) {
  const std::vector<std::string> words = words_of(line.text);
  return !words.empty() && 2 * std::ranges::count_if(words, is_numeric) >= std::ssize(words);
}

bool is_numeric_row(const InstanceLine& line) {
  const std::vector<std::string> words = words_of(line.text);
  if (words.size() < 2 || !is_numeric(words[0])) return false;
  return is_numeric(words[1]) ||
         (std::ranges::count_if(words, is_numeric) >= 2 && is_mostly_numbers(line));
}

NamedColumns named_columns(const std::vector<std::string>& names) {
  return {column_named(names, {"i", "source", "from", "u", "src", "node1", "spin1", "site1"}),
          column_named(names, {"j", "target", "to", "v", "dst", "node2", "spin2", "site2"}),
          column_named(names, {"J", "jij", "j_ij", "coupling", "weight", "w"})};
}

std::optional<std::size_t> find_first_row(std::span<const InstanceLine> lines) {
  const auto full = find_first_full_row(lines);
  if (!full) return std::nullopt;
  const std::size_t first = *full + count_false_rows(lines.subspan(*full));
  if (first >= 2 && is_bare_row(lines[first - 1], lines[first - 2])) return first - 1;
  if (is_numeric_row(lines[first])) return first;
  // Between a header and rows of words, all but a line of units is a row, if a broken one.
  const std::size_t width = own_cells(lines[first]).size();
  for (std::size_t below = first; below > 0 && first - below < header_reach; --below) {
    const std::vector<std::string> names = own_cells(lines[below - 1]);
    if (names.size() != width || !named_columns(names).both_labels()) continue;
    const bool units = below < first && std::ranges::all_of(own_cells(lines[below]), is_unit);
    return units ? below + 1 : below;
  }
  return first;
}

}  // namespace qdos::io
