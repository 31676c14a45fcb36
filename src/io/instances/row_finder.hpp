// Where the rows of an instance file start. Labels may be words, so a title can look like a row.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/instances/lines.hpp"

namespace qdos::io {

/// The index of the first row among `lines`, none of which is a comment; absent if no line has two
/// cells. Lines of words above rows of numbers are titles, unless something shows them to be bonds.
std::optional<std::size_t> find_first_row(std::span<const InstanceLine> lines);

/// The separator of most of these lines.
char usual_separator(std::span<const InstanceLine> rows);

/// Whether the line starts with numbers, as a row does and a title does not.
bool is_numeric_row(const InstanceLine& line);
/// Whether the line has too many numbers to be taken for a title.
bool is_mostly_numbers(const InstanceLine& line);

/// Where a header names the two labels of a bond and its value.
struct NamedColumns {
  std::optional<std::size_t> i{};
  std::optional<std::size_t> j{};
  std::optional<std::size_t> value{};

  [[nodiscard]] bool both_labels() const { return i && j; }
};
NamedColumns named_columns(const std::vector<std::string>& names);

}  // namespace qdos::io
