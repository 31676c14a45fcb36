// The cells of one line.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace qdos::io {

using Cells = std::vector<std::string>;

/// The separator that stands for any run of spaces and tabs.
constexpr char blanks = ' ';
/// All that may stand between cells, whatever the separator.
constexpr std::string_view cell_padding = " \t,;|\"";

/// Trimmed cells, without the double quotes that may enclose them.
Cells split_cells(std::string_view line, char separator);
/// The line that has these cells.
std::string joined_cells(const Cells& cells, char separator);
/// Split at every mark that could be a separator.
Cells words_of(std::string_view text);
/// The separator that a line has by the look of it. Tabs count as blanks.
char separator_of(std::string_view text);
/// Whether no cell holds two numbers, as it would if the line were split at the wrong mark.
bool holds_single_numbers(std::string_view text, char separator);

/// The number of cells up to the last that is not empty.
std::size_t filled_width(const Cells& cells);
/// Only empty cells at its end may make a row wider or narrower than the first.
bool as_wide(const Cells& first, const Cells& cells);
/// Whether the cells are first, first + 1 and so on.
bool counts_from(std::span<const std::string> cells, int first);
/// Whether the two lists have the same words, in any order and any Unicode spelling.
bool are_same_words(std::span<const std::string> first, std::span<const std::string> second);

/// Whether the cell is a number, with either decimal mark, or a spelling of infinity or NaN.
bool is_numeric(std::string_view cell);
/// Whether the cell is empty or spells NaN or minus infinity.
bool is_no_value(std::string_view cell);
/// Whether the cell could be of the row of units that may stand below a header.
bool is_unit(const std::string& cell);
/// The cell's value, if it is a number within the range of a double, with either decimal mark.
std::optional<double> number_in_cell(std::string cell);

/// Of the words of a line whose separator is not known yet.
struct Census {
  explicit Census(std::string_view text);

  std::size_t words = 0;
  std::size_t numbers = 0;
  std::size_t leading_numbers = 0;

  [[nodiscard]] bool mostly_numbers() const { return numbers > 0 && 2 * numbers >= words; }
  /// It starts with numbers, as a row does and a title does not.
  [[nodiscard]] bool row() const {
    return leading_numbers >= 2 || (leading_numbers == 1 && numbers >= 2 && mostly_numbers());
  }
};

}  // namespace qdos::io
