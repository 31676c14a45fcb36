#include "io/instances/row_finder.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "io/tables/cells.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

// So many lines outnumber any titles.
constexpr std::size_t max_voters = 2000;
// A line with a value or a separator is this many times likelier to be a row than plain words are.
constexpr int row_weight = 4;

/// What all rows of one file share.
struct Shape {
  char separator = blanks;
  std::size_t width = 0;  ///< 0 for a line of fewer than two cells.
  bool valued = false;

  auto operator<=>(const Shape&) const = default;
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

Shape shape_of(const InstanceLine& line) {
  const std::vector<std::string> cells = own_cells(line);
  if (std::ssize(cells) - std::ranges::count(cells, "") < 2) return {};
  return {separator_of(line.text), cells.size(),
          line.attributes || (cells.size() > 2 && std::ranges::any_of(cells, is_numeric))};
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
  const auto is_usual = [&](const InstanceLine& line) {
    return usual.width > 0 && shape_of(line) == usual;
  };
  const auto numeric = std::ranges::find_if(
      lines, [](const InstanceLine& line) { return line.attributes || is_numeric_row(line); });
  const auto worded = std::find_if(lines.begin(), numeric, is_usual);
  if (worded == lines.end()) return std::nullopt;
  if (worded == numeric || numeric == lines.end()) return worded - lines.begin();

  const auto has_words = [&](const InstanceLine& line) {
    return !is_numeric_row(line) && is_usual(line);
  };
  const bool adjoins = std::all_of(worded, numeric, is_usual);
  const bool headed = worded != lines.begin() && named_columns(own_cells(worded[-1])).both_labels();
  if (are_linked({worded, numeric}, usual) ||
      (adjoins && (headed || std::any_of(numeric, lines.end(), has_words)))) {
    return worded - lines.begin();
  }
  auto first = numeric;
  if (is_usual(first[-1]) && is_mostly_numbers(first[-1])) {
    while (first != worded && is_usual(first[-1])) --first;
  }
  return first - lines.begin();
}

}  // namespace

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
  const auto first = find_first_full_row(lines);
  if (!first || *first < 2) return first;
  // The first row of a lower triangle may hold nothing but its name.
  const std::vector<std::string> names = own_cells(lines[*first - 2]);
  const std::vector<std::string> cells = own_cells(lines[*first - 1]);
  const bool bare = cells.size() > 2 && names.size() == cells.size() && !cells[0].empty() &&
                    cells[0] == names[1] && shape_of(lines[*first - 1]).width == 0;
  return bare ? *first - 1 : *first;
}

}  // namespace qdos::io
