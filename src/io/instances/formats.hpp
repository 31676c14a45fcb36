// One function for each way to list an instance. Each throws std::invalid_argument.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/instances/edge_list.hpp"
#include "io/instances/sheet.hpp"

namespace qdos::io {

/// Rows `i j J`, `i j`, or `i j {attributes}`, maybe among other named columns.
Listing list_edges(const InstanceSheet& sheet, std::optional<Format> format);

/// The square of numbers in a sheet.
struct Square {
  std::size_t top = 0;   ///< Its first row.
  std::size_t left = 0;  ///< Its first column.
  std::size_t order = 0;
  std::vector<std::string> row_names{};  ///< None if the spins are just counted.
  std::vector<std::string> column_names{};
};
std::optional<Square> find_square(const InstanceSheet& sheet);
bool is_symmetric_or_triangular(const InstanceSheet& sheet, const Square& square);
Listing list_matrix(const InstanceSheet& sheet, const Square& square);

bool is_matrix_market(std::string_view text);
Listing list_matrix_market(std::string_view text);

}  // namespace qdos::io
