#include "io/text/cells.hpp"

#include <algorithm>
#include <array>

#include "io/text/decimal.hpp"
#include "io/text/text.hpp"

namespace qdos::io {

std::vector<std::string> split_cells(std::string_view line, char delimiter) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char character : line) {
    if (character == '"') {
      quoted = !quoted;
    } else if (!quoted && (character == delimiter || (delimiter == blanks && character == '\t'))) {
      cells.emplace_back();
    } else {
      cells.back() += character;
    }
  }
  for (std::string& cell : cells) cell = std::string(trim(cell));
  if (delimiter == blanks) std::erase(cells, "");
  return cells;
}

std::vector<std::string> words_of(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace_if(
      spaced, [](char letter) { return cell_padding.find(letter) != std::string_view::npos; }, ' ');
  return split_cells(spaced, blanks);
}

bool holds_single_numbers(std::string_view text, char delimiter) {
  return std::ranges::none_of(split_cells(text, delimiter), [](const std::string& cell) {
    const std::vector<std::string> words = split_cells(cell, blanks);
    return words.size() > 1 && std::ranges::all_of(words, is_numeric);
  });
}

std::size_t filled_width(const std::vector<std::string>& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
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

}  // namespace qdos::io
