// One line of a table.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace qdos::io {

/// The delimiter that stands for any run of spaces and tabs.
constexpr char blanks = ' ';

/// Trimmed cells, without the double quotes that may enclose them.
std::vector<std::string> split_cells(std::string_view line, char delimiter);

/// Whether the cell is a number, with either decimal mark, or a spelling of infinity or NaN.
bool is_numeric(std::string_view cell);
/// Whether the cell is empty or spells NaN or minus infinity.
bool is_no_value(std::string_view cell);
/// The cell's value, if it is a number within the range of a double, with either decimal mark.
std::optional<double> number_in_cell(std::string cell);

}  // namespace qdos::io
