// The exchange format of NIST's Matrix Market, as scipy, MATLAB and Julia write it.
#include <fmt/format.h>

#include <algorithm>

#include "io/instances/formats.hpp"
#include "io/text/cells.hpp"
#include "io/text/decimal.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

struct Banner {
  bool coordinate = false;  ///< Each entry has its row and column; else they come column by column.
  bool pattern = false;     ///< Entries have no values.
  bool symmetric = false;   ///< One triangle stands for both.

  [[nodiscard]] std::size_t width() const { return (coordinate ? 2 : 0) + (pattern ? 0 : 1); }
};

Banner read_banner(const Line& line) {
  const Cells words = words_of(lower(line.text));
  if (words.size() != 5 || words[1] != "matrix") {
    refuse_line(line.number,
                "is not a banner like '%%MatrixMarket matrix coordinate real symmetric'");
  }
  return at_place(line_place(line.number), [&] {
    if (words[3] == "complex" || words[4] == "skew-symmetric") {
      throw std::invalid_argument(
          fmt::format("couplings cannot be {}; save a real matrix that is symmetric or triangular",
                      words[3] == "complex" ? words[3] : words[4]));
    }
    const Banner banner{parse_choice(words[2], Words<2>{"coordinate", "array"}) == 0,
                        parse_choice(words[3], Words<5>{"pattern", "real", "double", "integer",
                                                        "unsigned-integer"}) == 0,
                        parse_choice(words[4], Words<3>{"general", "symmetric", "hermitian"}) != 0};
    if (banner.width() == 0) throw std::invalid_argument("a pattern must be in coordinate form");
    return banner;
  });
}

std::optional<Line> next_row(LineReader& reader) {
  std::optional<Line> line = reader.next();
  while (line && line->comment()) line = reader.next();
  return line;
}

/// With the number of entries that the file must have.
Counts read_size(const Line& line, const Banner& banner) {
  const Cells words = words_of(line.text);
  if (words.size() != (banner.coordinate ? 3U : 2U)) {
    refuse_line(line.number,
                fmt::format("must give the numbers of {}",
                            banner.coordinate ? "rows, columns and entries" : "rows and columns"));
  }
  const int order = parse_count(words[0], line.number);
  if (parse_count(words[1], line.number) != order) {
    refuse_line(line.number, fmt::format("gives {} rows and {} columns, but couplings make a "
                                         "square matrix",
                                         order, shown(words[1])));
  }
  if (banner.coordinate) {
    const int entries = parse_count(words[2], line.number);
    if (static_cast<std::size_t>(entries) > 2 * max_bonds) {
      refuse_line(line.number, fmt::format("passes the limit of {} bonds and fields", max_bonds));
    }
    return {line.number, order, entries};
  }
  if (order > max_matrix_order) {
    refuse_line(line.number, fmt::format("passes the limit of order {} for an array; save it as a "
                                         "sparse matrix",
                                         max_matrix_order));
  }
  return {line.number, order, banner.symmetric ? order * (order + 1) / 2 : order * order};
}

/// Each as row, column and value, without the zeros of an array.
std::vector<TextRow> read_entries(LineReader& reader, const Banner& banner, const Counts& size,
                                  char separator) {
  std::vector<TextRow> rows;
  int found = 0;
  int row = 1;
  int column = 1;
  while (const auto line = next_row(reader)) {
    if (++found > size.entries) continue;
    Cells cells = split_cells(line->text, separator);
    std::erase(cells, "");
    if (cells.size() != banner.width()) {
      refuse_line(line->number, fmt::format("has {} where the banner asks for {}",
                                            count_text(cells.size(), "cell"), banner.width()));
    }
    if (banner.pattern) cells.emplace_back("1");
    if (!banner.coordinate) {
      cells.insert(cells.begin(), {std::to_string(row), std::to_string(column)});
      if (++row > size.spins) {
        ++column;
        row = banner.symmetric ? column : 1;
      }
      if (scan_decimal(cells.back()) == Decimal{}) continue;
    }
    if (rows.size() == 2 * max_bonds) {
      refuse_line(line->number, fmt::format("passes the limit of {} bonds and fields", max_bonds));
    }
    rows.push_back({line->number, std::move(cells)});
  }
  if (found != size.entries) {
    refuse_line(size.line, fmt::format("calls for {} entries, but {} follow; mend it, or add what "
                                       "is missing",
                                       size.entries.value(), found));
  }
  use_decimal_points(rows, separator);
  return rows;
}

/// Skips the titles and comments above the banner.
std::optional<Line> find_banner(LineReader& reader, Cells& titles) {
  while (auto line = reader.next()) {
    if (line->comment() && lower(trim(line->text)).starts_with("matrixmarket")) return line;
    if (line->comment()) continue;
    const Cells words = words_of(line->text);
    if (!words.empty() && is_numeric(words.front())) break;
    titles.emplace_back(trim(line->text));
    if (titles.size() > max_bonds) break;
  }
  return std::nullopt;
}

}  // namespace

bool is_matrix_market(std::string_view text) {
  LineReader reader(text);
  Cells titles;
  const auto banner = find_banner(reader, titles);
  return banner && banner->mark.starts_with('%');
}

Listing list_matrix_market(std::string_view text) {
  LineReader reader(text);
  Cells titles;
  const Line first = find_banner(reader, titles).value();
  const Banner banner = read_banner(first);
  const auto size_line = next_row(reader);
  if (!size_line) refuse_line(first.number, "no size and no entries follow this banner");
  const Counts size = read_size(*size_line, banner);

  Listing listing{
      .format = "a MatrixMarket matrix", .counts = Counts{size.line, size.spins}, .matrix = true};
  if (!titles.empty())
    listing.reading.notes.push_back("passed over as a title: " + some_of(titles));
  for (const TextRow& row : read_entries(reader, banner, size, separator_of(size_line->text))) {
    at_place(line_place(row.line), [&] {
      const auto index = [&](const std::string& cell) {
        return at_place("spin", [&] { return std::to_string(parse_integer(cell, 1, size.spins)); });
      };
      const Listed entry =
          parse_entry(index(row.cells[0]), index(row.cells[1]), row.cells[2], row.line);
      listing.entries.push_back(entry);
      if (banner.symmetric && entry.i != entry.j) {
        listing.entries.push_back({entry.j, entry.i, entry.value, entry.line});
      }
    });
  }
  return listing;
}

}  // namespace qdos::io
