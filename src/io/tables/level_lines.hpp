// Another program's table as lines, with a row for each level however the file has them.
#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/table_lines.hpp"
#include "qdos/io/foreign_table.hpp"

namespace qdos::io {

constexpr std::size_t max_level_rows = 2'000'000;

/// Its lines point into the file's text or into `rewritten`.
struct LevelLines {
  std::vector<TableLine> lines;
  std::vector<std::string> notes;
  std::unique_ptr<std::deque<std::string>> rewritten = std::make_unique<std::deque<std::string>>();

  TableLine keep(int number, std::string text) {
    return {number, rewritten->emplace_back(std::move(text))};
  }
};

/// At least one of the lines is a row. Throws std::invalid_argument.
LevelLines find_level_lines(std::string_view text, const ForeignOptions& options);

/// A step of find_level_lines. Absent unless the numbers stand in brackets.
std::optional<LevelLines> lines_from_brackets(std::string_view text);

/// The cells, each in quotes.
std::string joined_cells(const std::vector<std::string>& cells, char delimiter);

}  // namespace qdos::io
