// The one place where users' bytes become text, and small tools for that text.
#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace qdos::io {

/// U+FFFD, which stands for each byte that was not part of a Unicode character.
constexpr std::string_view unknown_character = "\xEF\xBF\xBD";

/// UTF-8 from UTF-8, or from the encoding that a byte-order mark names, with "\n" line ends, plain
/// spaces and no invisible marks. No code page is guessed: its letters become unknown_character,
/// which is harmless in a comment. Throws std::invalid_argument for what is not text.
std::string decode(std::string_view bytes);

/// The decoded text of a file or pipe. Throws std::invalid_argument, naming the file.
std::string read_text(const std::filesystem::path& file, std::size_t max_mebibytes);

std::string_view trim(std::string_view text);
/// The trimmed pieces between separators, empty ones too.
std::vector<std::string_view> split(std::string_view text, char separator);
/// ASCII letters in lower case, whatever the locale.
std::string lower(std::string_view text);
/// Unicode's normal form C, in which all spellings of one text are the same bytes.
std::string composed(std::string_view text);
/// Without the differences of case and of width, in any script.
std::string folded(std::string_view text);
bool is_digit(char character);
/// One digit or more, and nothing else.
bool all_digits(std::string_view text);

/// Users' text as a message shows it: in quotes, short, and without control characters.
std::string shown(std::string_view text);
/// "did you mean X?" if one of `known` is close to `word`, else the list of them all.
std::string suggestion(std::string_view word, std::span<const std::string_view> known);

/// Calls `read`, and puts "place: " in front of the message if it finds bad input.
template <class Read>
auto at_place(std::string_view place, Read&& read) {
  try {
    return read();
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(std::string(place) + ": " + error.what());
  }
}

/// Such as "1 rank" or "2 ranks".
std::string count_text(std::size_t count, std::string_view noun);

}  // namespace qdos::io
