// The lines of a file of numbers, the rules for its comments, and lines as places in messages.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/cells.hpp"

namespace qdos::io {

struct Line {
  int number = 0;
  std::string text;  ///< Without any comment at its end; of a comment, what follows the mark.
  std::string_view mark{};  ///< What makes it a comment; empty for any other line.
  bool known_row = false;   ///< Its format has marked it as one, whatever it starts with.

  [[nodiscard]] bool comment() const { return !mark.empty(); }
  [[nodiscard]] bool surely_row() const { return !comment() && (known_row || Census(text).row()); }
};

using Lines = std::vector<Line>;
using LineSpan = std::span<const Line>;
using LineList = std::vector<const Line*>;

/// Gives the lines that hold more than separators, one by one. Their marks refer to the text.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : text_(text) {}
  /// Throws std::invalid_argument for a line that is too long.
  std::optional<Line> next();

 private:
  std::string_view text_;
  int number_ = 0;
};

/// All of them. Throws if there are far more than the rows may be.
Lines read_lines(std::string_view text, std::size_t max_rows);
LineList uncommented(LineSpan lines);

/// "line N".
std::string line_place(int line);
/// Throws std::invalid_argument, with "line N: " before the cause.
[[noreturn]] void refuse_line(int line, std::string_view cause);
[[noreturn]] void refuse_row_count(std::size_t max_rows);

}  // namespace qdos::io
