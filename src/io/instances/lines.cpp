#include "io/instances/lines.hpp"

#include <algorithm>

#include "io/text/cells.hpp"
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

InstanceLine row_line(int number, std::string_view text) {
  const std::size_t comment = find_comment(text);
  if (const std::size_t brace = text.find('{'); brace < comment) {
    const std::string_view rest = text.substr(brace + 1);
    const std::size_t end = find_outside(rest, "}");
    const std::string_view before = text.substr(0, brace);
    std::string labels =
        with_quoted_tuples(before.substr(0, before.find_last_not_of(cell_padding) + 1));
    if (std::ranges::count(labels, '"') % 2 == 1) labels += '"';
    const std::size_t after = end == npos ? npos : rest.find_first_not_of(cell_padding, end + 1);
    if (end != npos && (after == npos || rest[after] == '#') &&
        split_cells(labels, labels.find('\t') == npos ? separator_of(labels) : '\t').size() == 2) {
      return {.number = number, .text = labels, .attributes = rest.substr(0, end)};
    }
  }
  return {number, with_quoted_tuples(text.substr(0, comment))};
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

}  // namespace

std::optional<InstanceLine> LineReader::next() {
  const std::optional<TextLine> line = scanner_.next();
  if (!line) return std::nullopt;
  if (line->mark.empty()) return row_line(line->number, line->text);
  return InstanceLine{line->number, std::string(line->text), line->mark};
}

char separator_of(std::string_view text) {
  if (text.find_first_of(",;|") == npos) return blanks;
  // Any such mark in `a b 1,5` or `gi|1 gi|2 1` is inside a cell.
  const std::vector<std::string> words = split_cells(text, blanks);
  if (words.size() == 3 && is_numeric(words[2]) &&
      (words[0] + words[1]).find_first_of(",;") == npos && words[1] != "|" &&
      !words[0].ends_with('|') && !words[2].starts_with(',')) {
    return blanks;
  }
  for (const char mark : {';', '|'}) {
    if (split_cells(text, mark).size() > 1) return mark;
  }
  if (trim(text).find('\t') != npos && text.find(",\t") == npos &&
      holds_single_numbers(text, '\t')) {
    return blanks;
  }
  return split_cells(text, ',').size() > 1 && holds_single_numbers(text, ',') ? ',' : blanks;
}

std::vector<Attribute> parse_attributes(std::string_view text) {
  std::vector<Attribute> attributes;
  while (!trim(text).empty()) {
    const std::string_view item = text.substr(0, find_outside(text, ","));
    text.remove_prefix(std::min(item.size() + 1, text.size()));
    const std::size_t colon = find_outside(item, ":");
    if (colon == npos) {
      throw std::invalid_argument(shown(trim(item)) + " is not an attribute like 'weight': 0.5");
    }
    attributes.push_back({std::string(unquoted(item.substr(0, colon))),
                          std::string(unquoted(unwrapped(trim(item.substr(colon + 1)))))});
  }
  return attributes;
}

}  // namespace qdos::io
