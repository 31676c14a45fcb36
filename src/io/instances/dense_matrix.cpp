#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/instances/formats.hpp"
#include "io/instances/numbering.hpp"
#include "io/text/cells.hpp"
#include "io/text/decimal.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

bool are_distinct(const Cells& names) {
  std::set<std::string> distinct;
  for (const std::string& name : names) distinct.insert(composed(name));
  return distinct.size() == names.size() && !distinct.contains("");
}

/// Words before the rows, and none in them, leave no doubt that this is a matrix.
void refuse_unlike_names(const InstanceSheet& sheet, const Square& square) {
  const auto is_entry = [](const std::string& cell) { return cell.empty() || is_numeric(cell); };
  const auto of_matrix = [&](const TextRow& row) {
    return !is_numeric(row.cells[0]) &&
           std::all_of(row.cells.begin() + 1, row.cells.end(), is_entry);
  };
  if (square.order < 3 || named_columns(square.column_names).both_labels() ||
      !std::ranges::all_of(sheet.rows, of_matrix)) {
    return;
  }
  for (const std::string& name : square.column_names) {
    if (std::ranges::count(square.row_names, name) > 0) continue;
    refuse_line(sheet.header_line,
                fmt::format("the column {} has no row of that name; give the rows and columns of "
                            "a matrix the same names",
                            shown(name)));
  }
}

/// With names above the columns and, if `left` is 1, before the rows: the same ones, or else the
/// numbers of the rows.
std::optional<Square> named_square(const InstanceSheet& sheet, const Cells& header, std::size_t top,
                                   std::size_t left) {
  Square square{top, left, sheet.width() - left};
  square.column_names.assign(header.begin() + static_cast<std::ptrdiff_t>(left), header.end());
  if (square.order < 2 || sheet.rows.size() - top != square.order ||
      !are_distinct(square.column_names)) {
    return std::nullopt;
  }
  for (std::size_t row = top; left == 1 && row < sheet.rows.size(); ++row) {
    square.row_names.push_back(sheet.rows[row].cells[0]);
  }
  if (left == 1 && are_same_words(square.row_names, square.column_names)) {
    return square;
  }
  if (!counts_from(square.row_names, 0)) {
    if (top == 0) refuse_unlike_names(sheet, square);
    return std::nullopt;
  }
  square.row_names = square.column_names;
  return square;
}

const std::string& cell_at(const InstanceSheet& sheet, const Square& square, std::size_t row,
                           std::size_t column) {
  return sheet.rows[square.top + row].cells[square.left + column];
}

/// If the corner is empty like the rest of the diagonal, the first row and column may be couplings.
void refuse_doubtful_names(const InstanceSheet& sheet, const Square& square) {
  const auto lacks_diagonal = [&](const TextRow& row) {
    return row.cells[&row - sheet.rows.data()].empty();
  };
  if (!std::ranges::all_of(square.column_names, all_digits) ||
      counts_from(square.column_names, 0) || !std::ranges::all_of(sheet.rows, lacks_diagonal)) {
    return;
  }
  refuse_line(sheet.rows.front().line,
              "could name the columns, or be the first row of a matrix with an empty diagonal; "
              "write a word in its first cell for the one, or 0 for the other");
}

/// Names that are words keep the rows in place, even if all of a row or a column is empty.
bool may_leave_empty(const Square& square) {
  return square.left == 1 && !std::ranges::all_of(square.row_names, is_numeric);
}

}  // namespace

std::optional<Square> find_square(const InstanceSheet& sheet) {
  if (sheet.attributes.rows > 0) return std::nullopt;
  const Cells& first = sheet.rows.front().cells;
  if (!sheet.header.empty() && !sheet.header_is_comment) {
    for (const std::size_t left : {1, 0}) {
      if (auto square = named_square(sheet, sheet.header, 0, left)) return square;
    }
  }
  // The first row of a symmetric matrix is its first column too, so a bad cell is no corner.
  const auto is_name = [](const std::string& cell) {
    return all_digits(cell) || !is_numeric(cell);
  };
  if (!is_numeric(first[0]) && std::all_of(first.begin() + 1, first.end(), is_name)) {
    if (auto square = named_square(sheet, first, 1, 1)) {
      refuse_doubtful_names(sheet, *square);
      return square;
    }
  }
  if (sheet.rows.size() == sheet.width()) return Square{.order = sheet.width()};
  // In a narrow sheet, only pandas's own numbering sets names apart from a bond.
  if (sheet.width() > 3 ? std::ranges::all_of(first, all_digits) : counts_from(first, 0)) {
    return named_square(sheet, first, 1, 0);
  }
  return std::nullopt;
}

bool is_symmetric_or_triangular(const InstanceSheet& sheet, const Square& square) {
  bool symmetric = true;
  bool upper = true;
  bool lower = true;
  for (std::size_t row = 0; row < square.order; ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      if (column == row && cell_at(sheet, square, row, row).empty()) continue;
      const auto below = scan_decimal(cell_at(sheet, square, row, column));
      const auto above = scan_decimal(cell_at(sheet, square, column, row));
      if (!below || !above) return false;
      if (column == row) continue;
      symmetric = symmetric && below == above;
      upper = upper && below->zero();
      lower = lower && above->zero();
    }
  }
  return symmetric || upper || lower;
}

Listing list_matrix(const InstanceSheet& sheet, const Square& square) {
  Listing listing{
      .format = "a matrix", .matrix = true, .surely_labels = true, .reading = sheet.reading};
  const int order = static_cast<int>(square.order);
  if (const auto& counts = sheet.counts;
      counts && (counts->spins != order || counts->entries.value_or(order) != order)) {
    refuse_line(counts->line, fmt::format("does not give the size of the {0} by {0} matrix below "
                                          "it; mend it, or start it with #",
                                          order));
  }
  if (order > max_matrix_order) {
    refuse_line(sheet.rows.front().line,
                fmt::format("starts a matrix past the limit of order {}", max_matrix_order));
  }
  if (square.row_names.empty()) {
    listing.counts = {.line = sheet.rows.front().line, .spins = order, .first = 0};
    if (!sheet.header.empty() && !sheet.header_is_comment) {
      listing.reading.notes.push_back(
          fmt::format("line {}: passed over as a title", sheet.header_line));
    }
  }
  const auto name = [](const Cells& names, std::size_t k) {
    return names.empty() ? std::to_string(k) : names[k];
  };
  Cells column_keys;
  for (std::size_t k = 0; k < square.order; ++k) {
    column_keys.push_back(composed(name(square.column_names, k)));
  }
  for (std::size_t row = 0; row < square.order; ++row) {
    const int line = sheet.rows[square.top + row].line;
    const std::string i = name(square.row_names, row);
    const std::string row_key = composed(i);
    for (std::size_t column = 0; column < square.order; ++column) {
      const std::string& cell = cell_at(sheet, square, row, column);
      const std::string j = name(square.column_names, column);
      const bool diagonal = row_key == column_keys[column];
      double value = 0;
      if (cell != "0" && !(cell.empty() && (diagonal || may_leave_empty(square)))) {
        value = at_place(fmt::format("line {}, column {}", line, square.left + column + 1), [&] {
          if (cell.empty()) throw std::invalid_argument("is empty; write 0 where there is no bond");
          return parse_coupling(cell);
        });
      }
      // The diagonal names every spin.
      if (value != 0 || diagonal) listing.entries.push_back({i, j, value, line});
    }
    if (listing.entries.size() > 2 * max_bonds + square.order) {
      refuse_line(line, fmt::format("passes the limit of {} bonds and fields", max_bonds));
    }
  }
  return listing;
}

}  // namespace qdos::io
