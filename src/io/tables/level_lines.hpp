// Another program's table as lines, with a row for each level however the file has them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/sheet.hpp"
#include "qdos/io/foreign_table.hpp"

namespace qdos::io {

constexpr std::size_t max_level_rows = 2'000'000;

/// It refers to the options.
RowFormat level_format(const ForeignOptions& options);

struct LevelLines {
  Lines lines;
  std::size_t first_row = 0;
  std::vector<std::string> notes{};
};

/// Throws std::invalid_argument, also if there is no row.
LevelLines find_level_lines(std::string_view text, const ForeignOptions& options);

/// A step of that. Absent unless the numbers stand in brackets.
std::optional<Lines> lines_from_brackets(std::string_view text);

}  // namespace qdos::io
