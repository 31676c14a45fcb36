// The steps from text to a TextTable.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/rows.hpp"
#include "io/text/text_lines.hpp"

namespace qdos::io {

struct TableLine {
  int number = 0;
  std::string_view text;  ///< Of a comment line: what follows the mark.
  bool comment = false;
};

/// All but the empty ones, without the comments at their ends.
std::vector<TableLine> filled_lines(std::string_view text, std::size_t max_rows);

struct WordCensus {
  std::size_t words = 0;
  std::size_t numbers = 0;
  std::size_t leading_numbers = 0;

  [[nodiscard]] bool mostly_numbers() const { return numbers > 0 && 2 * numbers >= words; }
  [[nodiscard]] bool row() const {
    return leading_numbers >= 2 || (leading_numbers == 1 && numbers >= 2 && mostly_numbers());
  }
};

/// Counts the words of a line whose delimiter is not known yet.
WordCensus census(const TableLine& line);
/// Whether the line is surely a row of numbers.
bool is_table_row(const TableLine& line);
/// The lines that are not comments. Throws if there are too many.
std::vector<TableLine> uncommented(std::span<const TableLine> lines, std::size_t max_rows);

char find_delimiter(std::span<const TableLine> rows);
/// Only empty cells at its end may make a row wider or narrower than the first.
bool as_wide(const std::vector<std::string>& first, const std::vector<std::string>& cells);
/// Throws unless all are as wide as the first.
std::vector<TextRow> split_rows(std::span<const TableLine> rows, char delimiter);

/// Whether a line above the rows might be one of them, but damaged.
bool resembles_row(const TableLine& line, char delimiter, const TextRow& first);
/// A name for each column, if the line could be the header of `first`.
std::optional<std::vector<std::string>> header_names(const TableLine& line, char delimiter,
                                                     const TextRow& first);
/// For a line above the rows that resembles them.
[[noreturn]] void refuse_broken_row(const TableLine& line);

}  // namespace qdos::io
