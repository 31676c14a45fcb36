// The lines of a file of numbers, the rules for its comments, and lines as places in messages.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace qdos::io {

struct TextLine {
  int number = 0;
  std::string_view text;    ///< Of a comment line: what follows the mark.
  std::string_view mark{};  ///< What makes it a comment line; empty for any other.
};

/// Gives the lines that hold more than separators, one by one. They refer to the text.
class LineScanner {
 public:
  explicit LineScanner(std::string_view text) : text_(text) {}
  /// Throws std::invalid_argument for a line that is too long.
  std::optional<TextLine> next();

 private:
  std::string_view text_;
  int number_ = 0;
};

/// Where a comment starts at the end of a line: at a blank before '#' or '!'. npos if none does.
std::size_t find_comment(std::string_view text);

/// "line N".
std::string line_place(int line);
/// Throws std::invalid_argument, with "line N: " before the cause.
[[noreturn]] void refuse_line(int line, std::string_view cause);
[[noreturn]] void refuse_row_count(std::size_t max_rows);

}  // namespace qdos::io
