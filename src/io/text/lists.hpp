// Lists of numbers, in flags and in the input file alike.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace qdos::io {

constexpr std::size_t max_list_length = 100'000;

/// The text of each value in `0.6,1,1.4`, `0.1:1.9:0.1` or a mix of the two. A range's values are
/// the decimals that one would type, so its third is 0.3, not 0.30000000000000004.
std::vector<std::string> expand_list(std::string_view text);

/// Throws std::invalid_argument where a list's commas look like decimal ones: `0,8`, `1,05`, or
/// `1,5, 2,5`. A plain `1,2,5` is three values.
void refuse_decimal_commas(std::string_view list);

}  // namespace qdos::io
