// One line of a table.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace qdos::io {

/// The delimiter that stands for any run of spaces and tabs.
constexpr char blanks = ' ';
/// All that may stand between cells, whatever the delimiter.
constexpr std::string_view cell_padding = " \t,;|\"";

/// Trimmed cells, without the double quotes that may enclose them.
std::vector<std::string> split_cells(std::string_view line, char delimiter);
/// Split at every mark that could be a delimiter.
std::vector<std::string> words_of(std::string_view text);
/// Whether no cell holds two numbers, as it would if the line were split at the wrong mark.
bool holds_single_numbers(std::string_view text, char delimiter);
/// The number of cells up to the last that is not empty.
std::size_t filled_width(const std::vector<std::string>& cells);

/// Whether the cell is a number, with either decimal mark, or a spelling of infinity or NaN.
bool is_numeric(std::string_view cell);
/// Whether the cell is empty or spells NaN or minus infinity.
bool is_no_value(std::string_view cell);
/// Whether the cell could be of the row of units that may stand below a header.
bool is_unit(const std::string& cell);
/// The cell's value, if it is a number within the range of a double, with either decimal mark.
std::optional<double> number_in_cell(std::string cell);

}  // namespace qdos::io
