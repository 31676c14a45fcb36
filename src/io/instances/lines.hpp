// The lines of an instance file, each taken by itself.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/text_lines.hpp"

namespace qdos::io {

struct InstanceLine {
  int number = 0;
  /// Without a comment at its end, and with each tuple such as (0, 1) in double quotes. Of a
  /// comment line: what follows the mark.
  std::string text;
  std::string_view mark{};  ///< What makes it a comment line; empty for any other.
  /// What networkx writes between braces after the two labels.
  std::optional<std::string_view> attributes{};

  [[nodiscard]] bool comment() const { return !mark.empty(); }
};

/// Gives the lines that are not empty, one by one. They refer to the text.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : scanner_(text) {}
  std::optional<InstanceLine> next();

 private:
  LineScanner scanner_;
};

/// The separator that this line has by the look of it. Tabs count as blanks.
char separator_of(std::string_view text);

struct Attribute {
  std::string name;
  std::string value;
};
/// Those of a Python dict. Throws std::invalid_argument.
std::vector<Attribute> parse_attributes(std::string_view text);

}  // namespace qdos::io
