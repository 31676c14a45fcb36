#include "io/text/cells.hpp"

#include <algorithm>
#include <array>
#include <boost/tokenizer.hpp>
#include <set>

#include "io/text/decimal.hpp"
#include "io/text/text.hpp"

namespace qdos::io {

Cells split_cells(std::string_view line, char separator) {
  using Marks = boost::escaped_list_separator<char>;
  const Marks marks("", separator == blanks ? " \t" : std::string(1, separator), "\"");
  Cells cells;
  for (const std::string& cell : boost::tokenizer<Marks, std::string_view::iterator>(line, marks)) {
    if (separator != blanks || !trim(cell).empty()) cells.emplace_back(trim(cell));
  }
  return cells;
}

std::string joined_cells(const Cells& cells, char separator) {
  std::string text;
  for (std::string cell : cells) {
    std::erase(cell, '"');
    if (!text.empty()) text += separator;
    text += '"' + cell + '"';
  }
  return text;
}

Cells words_of(std::string_view text) {
  using Marks = boost::char_separator<char>;
  const boost::tokenizer<Marks, std::string_view::iterator> words(text, Marks(cell_padding.data()));
  return {words.begin(), words.end()};
}

char separator_of(std::string_view text) {
  if (text.find_first_of(",;|") == std::string_view::npos) return blanks;
  // Any such mark in `a b 1,5` or `gi|1 gi|2 1` is inside a cell.
  const Cells words = split_cells(text, blanks);
  if (words.size() == 3 && is_numeric(words[2]) &&
      (words[0] + words[1]).find_first_of(",;") == std::string::npos && words[1] != "|" &&
      !words[0].ends_with('|') && !words[2].starts_with(',')) {
    return blanks;
  }
  for (const char mark : {';', '|'}) {
    if (split_cells(text, mark).size() > 1) return mark;
  }
  if (trim(text).find('\t') != std::string_view::npos &&
      text.find(",\t") == std::string_view::npos && holds_single_numbers(text, '\t')) {
    return blanks;
  }
  return split_cells(text, ',').size() > 1 && holds_single_numbers(text, ',') ? ',' : blanks;
}

bool holds_single_numbers(std::string_view text, char separator) {
  return std::ranges::none_of(split_cells(text, separator), [](const std::string& cell) {
    const Cells words = split_cells(cell, blanks);
    return words.size() > 1 && std::ranges::all_of(words, is_numeric);
  });
}

std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

bool as_wide(const Cells& first, const Cells& cells) {
  return filled_width(cells) <= first.size() && cells.size() >= filled_width(first);
}

bool counts_from(std::span<const std::string> cells, int first) {
  return std::ranges::all_of(
      cells, [&](const std::string& cell) { return number_in_cell(cell) == first++; });
}

bool are_same_words(std::span<const std::string> first, std::span<const std::string> second) {
  const auto keys_of = [](std::span<const std::string> words) {
    std::multiset<std::string> keys;
    for (const std::string& word : words) keys.insert(composed(word));
    return keys;
  };
  return first.size() == second.size() && keys_of(first) == keys_of(second);
}

bool is_no_value(std::string_view cell) {
  constexpr auto spellings = std::to_array<std::string_view>(
      {"", "nan", "-nan", "-inf", "-infinity", "-1.#inf", "na", "n/a", "-"});
  return std::ranges::find(spellings, lower(cell)) != spellings.end();
}

bool is_numeric(std::string_view cell) {
  std::string text = lower(cell);
  if (text.ends_with("inf") || text.ends_with("infinity") || text.ends_with("nan")) {
    return text == "inf" || text == "infinity" || is_no_value(text);
  }
  std::ranges::replace(text, ',', '.');
  return scan_decimal(text).has_value();
}

bool is_unit(const std::string& cell) {
  return cell.empty() || cell == "-" || cell.starts_with('(') || cell.starts_with('[');
}

std::optional<double> number_in_cell(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  const std::optional<Decimal> number = scan_decimal(cell);
  return number ? number->value() : std::nullopt;
}

Census::Census(std::string_view text) {
  for (const std::string& word : words_of(text)) {
    numbers += is_numeric(word) ? 1 : 0;
    if (numbers == ++words) ++leading_numbers;
  }
}

}  // namespace qdos::io
