#include "io/instances/networkx.hpp"

#include <algorithm>

#include "io/instances/sheet.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

constexpr std::string_view separators = " \t,;|";
constexpr auto npos = std::string_view::npos;

/// The first of `marks` that stands outside Python's strings and brackets.
std::size_t find_outside(std::string_view text, std::string_view marks) {
  int depth = 0;
  char quote = 0;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char letter = text[k];
    if (quote != 0) {
      if (letter == '\\') ++k;
      if (letter == quote) quote = 0;
    } else if (depth == 0 && marks.find(letter) != npos) {
      return k;
    } else if (letter == '\'' || letter == '"') {
      quote = letter;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ')' || letter == ']' || letter == '}') {
      --depth;
    }
  }
  return npos;
}

std::string with_quoted_tuples(std::string_view text) {
  std::string result;
  bool quoted = false;
  bool closed = true;  // Once a bracket stays open, looking for the ends of others is futile.
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (text[k] == '"') quoted = !quoted;
    if (text[k] == '(' && closed && !quoted && (k == 0 || separators.find(text[k - 1]) != npos)) {
      const std::size_t inside = find_outside(text.substr(k + 1), ")");
      closed = inside != npos;
      if (closed) {
        result.append("\"").append(text.substr(k, inside + 2)).append("\"");
        k += inside + 1;
        continue;
      }
    }
    result += text[k];
  }
  return result;
}

std::string_view unquoted(std::string_view text) {
  text = trim(text);
  while (text.size() >= 2 && (text.front() == '\'' || text.front() == '"') &&
         text.back() == text.front()) {
    text = text.substr(1, text.size() - 2);
  }
  return text;
}

/// numpy 2 prints its numbers as np.float64(0.5).
std::string_view unwrapped(std::string_view value) {
  const std::size_t bracket = value.find('(');
  if (!value.starts_with("np.") || bracket == npos || !value.ends_with(')')) return value;
  return value.substr(bracket + 1, value.size() - bracket - 2);
}

/// The weight in a dict, without its braces.
std::optional<std::string> weight_in(std::string_view dict, int line, Attributes& found) {
  Cells names;
  Cells values;
  while (!trim(dict).empty()) {
    const std::string_view item = dict.substr(0, find_outside(dict, ","));
    dict.remove_prefix(std::min(item.size() + 1, dict.size()));
    const std::size_t colon = find_outside(item, ":");
    if (colon == npos)
      refuse_line(line, shown(trim(item)) + " is not an attribute like 'weight': 0.5");
    names.emplace_back(unquoted(item.substr(0, colon)));
    values.emplace_back(unquoted(unwrapped(trim(item.substr(colon + 1)))));
  }
  const auto weight = named_columns(names).value;
  if (found.unused.empty()) found.unused_line = line;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (k != weight) found.unused.insert(names[k]);
  }
  return weight ? std::optional(values[*weight]) : std::nullopt;
}

/// Returns false, and changes nothing, unless the line is two labels and a dict.
bool take_dict(Line& line, Attributes& found) {
  const std::string_view text = line.text;
  const std::size_t brace = text.find('{');
  if (brace == npos) return false;
  const std::string_view rest = text.substr(brace + 1);
  const std::size_t end = find_outside(rest, "}");
  if (end == npos) return false;
  const std::size_t after = rest.find_first_not_of(cell_padding, end + 1);
  const std::string_view before = trim(text.substr(0, brace));
  std::string labels =
      with_quoted_tuples(before.substr(0, before.find_last_not_of(cell_padding) + 1));
  if (std::ranges::count(labels, '"') % 2 == 1) labels += '"';
  Cells cells = split_cells(labels, labels.find('\t') == npos ? separator_of(labels) : '\t');
  std::erase(cells, "");
  if ((after != npos && rest[after] != '#') || cells.size() != 2) return false;

  const std::optional<std::string> weight = weight_in(rest.substr(0, end), line.number, found);
  if (!weight) refuse_bare_loop(cells[0], cells[1], line.number);
  ++found.rows;
  found.unweighted += weight ? 0 : 1;
  cells.push_back(weight.value_or("1"));
  line = {line.number, joined_cells(cells, blanks), {}, true};
  return true;
}

}  // namespace

Attributes take_attributes(Lines& lines) {
  Attributes found;
  for (Line& line : lines) {
    if (line.comment() || take_dict(line, found)) continue;
    if (found.rows > 0)
      refuse_line(line.number, "is not two labels and a dict, as the rows above are");
    line.text = with_quoted_tuples(line.text);
  }
  return found;
}

}  // namespace qdos::io
