#include "io/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace qdos::io {
namespace {

constexpr std::size_t most_shown = 60;

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t k = 0; k < to.size(); ++k) {
      const std::size_t replaced = diagonal + (letter == to[k] ? 0 : 1);
      diagonal = row[k + 1];
      row[k + 1] = std::min({replaced, row[k] + 1, diagonal + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view white_space = " \t\r\n";
  const std::size_t first = text.find_first_not_of(white_space);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(white_space) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  while (true) {
    const std::size_t end = text.find(separator);
    pieces.push_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

bool is_digit(char character) { return character >= '0' && character <= '9'; }

bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

std::string shown(std::string_view text) {
  std::size_t length = std::min(text.size(), most_shown);
  // Never cut inside a UTF-8 character.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string result(text.substr(0, length));
  std::ranges::replace_if(
      result, [](unsigned char character) { return character < ' '; }, ' ');
  return "'" + result + (length < text.size() ? "...'" : "'");
}

std::string suggestion(std::string_view word, std::span<const std::string_view> known) {
  const std::string typed = lower(word.substr(0, most_shown));
  const auto distance = [&](std::string_view name) {
    const bool shortened = typed.size() >= 3 && name.starts_with(typed);
    return shortened ? 1 : edit_distance(typed, lower(name));
  };
  const auto best = std::ranges::min_element(known, {}, distance);
  if (best != known.end() && distance(*best) <= (best->size() + 2) / 3) {
    return "did you mean " + std::string(*best) + "?";
  }
  std::string list;
  for (const std::string_view name : known) list.append(list.empty() ? "" : ", ").append(name);
  return "choose from " + list;
}

std::string count_text(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace qdos::io
