// An instance file as rows of cells, before they are known to be edges or a matrix.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/instances/lines.hpp"
#include "io/instances/listing.hpp"
#include "io/text/rows.hpp"

namespace qdos::io {

struct Sheet {
  std::optional<Counts> counts{};  ///< From a line of one or two whole numbers above the rows.
  TextRow header{};                ///< A name for each column, or no cells.
  bool header_is_comment = false;
  std::vector<TextRow> rows{};  ///< At least one, and all equally wide.
  char separator = 0;
  std::vector<std::optional<std::string_view>> attributes{};  ///< Of each row.
  Reading reading{};

  [[nodiscard]] std::size_t width() const { return rows.front().cells.size(); }
};

/// Once the rows have begun, no other line is ever skipped. Titles above them are noted.
Sheet split_sheet(std::vector<InstanceLine> lines);

}  // namespace qdos::io
