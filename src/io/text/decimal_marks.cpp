// Whether a comma or a point is the decimal mark of some rows.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "io/text/sheet.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

/// How the numbers of a table use a comma, or a point.
struct MarkUse {
  std::optional<std::string> first;  ///< "line N: 'cell'"
  bool surely_decimal = false;
};

/// `1,234` may be; `0,234`, `1,23` and `1234,567` cannot.
bool may_group_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const auto parts = split(cell, mark);
  return all_digits(parts[0]) && parts[0].size() <= 3 && parts[0][0] != '0' &&
         all_digits(parts[1]) && parts[1].size() == 3;
}

MarkUse find_use(const std::vector<TextRow>& rows, char mark) {
  MarkUse use;
  for (const TextRow& row : rows) {
    for (const std::string& cell : row.cells) {
      if (cell.find(mark) == std::string::npos || !is_numeric(cell)) continue;
      if (!use.first) use.first = line_place(row.line) + ": " + shown(cell);
      use.surely_decimal = !may_group_thousands(cell, mark);
      if (use.surely_decimal) return use;
    }
  }
  return use;
}

}  // namespace

void use_decimal_points(std::vector<TextRow>& rows, char separator) {
  const MarkUse commas = find_use(rows, ',');
  const MarkUse points = find_use(rows, '.');
  if (commas.first && points.first) {
    throw std::invalid_argument(fmt::format(
        "{} has a comma, but {} has a point; use one decimal mark, and none between thousands",
        *commas.first, *points.first));
  }
  // Semicolons come from the places where a point groups thousands.
  const MarkUse& doubtful = commas.first || separator != ';' ? commas : points;
  if (doubtful.first && !doubtful.surely_decimal) {
    throw std::invalid_argument(*doubtful.first +
                                " may be a fraction or thousands; remove marks between thousands, "
                                "or write one more decimal place");
  }
  if (!commas.first) return;
  for (TextRow& row : rows) {
    for (std::string& cell : row.cells) {
      if (is_numeric(cell)) std::ranges::replace(cell, ',', '.');
    }
  }
}

}  // namespace qdos::io
