// Nested lists and maps of numbers, as Python, JSON, Julia, Mathematica and MATLAB print them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace qdos::io {

struct Bracketed {
  int line = 0;
  bool group = false;
  /// A semicolon stands before it, or a line end without a comma: a new row of a matrix.
  bool starts_row = false;
  std::string word{};              ///< Unless it is a group.
  std::vector<Bracketed> items{};  ///< Of a group.
  std::vector<std::string> key{};  ///< What stands before its `:`, `=`, `=>` or `->`.
};

/// All that the text holds, as one group. Names of types, as in `array(...)`, are dropped.
/// Throws std::invalid_argument, which names the line.
Bracketed parse_brackets(std::string_view text, int first_line);

}  // namespace qdos::io
