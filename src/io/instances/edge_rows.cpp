#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <set>
#include <span>

#include "io/instances/formats.hpp"
#include "io/instances/numbering.hpp"
#include "io/text/cells.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

using Rows = std::span<const TextRow>;

struct Columns {
  std::size_t i = 0;
  std::size_t j = 1;
  std::optional<std::size_t> value{};
};

bool is_index(const Cells& names, std::size_t column) {
  return column == 0 && !names.empty() && (names[0].empty() || names[0] == "Unnamed: 0");
}

[[noreturn]] void refuse_width(const InstanceSheet& sheet) {
  refuse_line(
      sheet.rows.front().line,
      fmt::format("has {} columns, in {} rows; write the three cells i j J, or name them so "
                  "in a header, or give a matrix as many rows as columns",
                  sheet.width(), sheet.rows.size()));
}

/// Beside two named labels, a lone further column of numbers is J, whatever its name.
std::optional<std::size_t> unnamed_value(const InstanceSheet& sheet, const NamedColumns& named) {
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < sheet.width(); ++column) {
    const auto numeric = [&](const TextRow& row) { return is_numeric(row.cells[column]); };
    if (column != named.i && column != named.j && !is_index(sheet.header, column) &&
        std::ranges::any_of(sheet.rows, numeric)) {
      others.push_back(column);
    }
  }
  if (others.empty()) return std::nullopt;
  if (others.size() == 1 && others[0] > std::max(*named.i, *named.j)) return others[0];
  refuse_line(sheet.header_line,
              "names no column of couplings; call it J or weight, or if every J is 1, remove the "
              "other columns of numbers");
}

/// As the header names them, or else in the order i, j, J.
Columns find_columns(const InstanceSheet& sheet) {
  const Cells& names = sheet.header;
  const NamedColumns named = named_columns(names);
  if (named.both_labels()) {
    return {*named.i, *named.j, named.value ? named.value : unnamed_value(sheet, named)};
  }
  // Three columns are i, j and J unless the first just counts the rows.
  const bool indexed =
      is_index(names, 0) &&
      (sheet.width() == 4 || (sheet.width() == 3 && !names[1].empty() && !named.value &&
                              !sheet.header_is_comment && counts_from(sheet.column(0), 0)));
  const std::size_t first = indexed ? 1 : 0;
  if (sheet.width() - first > 3) refuse_width(sheet);
  if (sheet.width() - first == 2) return {first, first + 1};
  return named.value == first ? Columns{first + 1, first + 2, first}
                              : Columns{first, first + 1, first + 2};
}

void warn_of_unused(const Cells& unused, std::string_view kind, int line, Listing& listing) {
  if (unused.empty()) return;
  const bool field = std::ranges::any_of(unused, [](const std::string& name) {
    return lower(name) == "h" || lower(name).starts_with("h_") || lower(name) == "field";
  });
  listing.reading.warnings.push_back(fmt::format(
      "line {}: the {}{} {} {} not used; only i, j and J (or weight) are{}", line, kind,
      unused.size() > 1 ? "s" : "", some_of(unused), unused.size() > 1 ? "are" : "is",
      field ? ". To give spin i a field h, add a row with i in both labels and h as J" : ""));
}

/// Under bare pairs, a header of unknown names may well be the first bond.
void report_header(const InstanceSheet& sheet, const Columns& columns, Listing& listing) {
  const Cells& names = sheet.header;
  Cells unused;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (column != columns.i && column != columns.j && column != columns.value &&
        !is_index(names, column)) {
      unused.push_back(names[column]);
    }
  }
  warn_of_unused(unused, "column", sheet.header_line, listing);
  const NamedColumns named = named_columns(names);
  if (names.empty() || sheet.header_is_comment || named.value) return;
  if (columns.value) {
    listing.reading.notes.push_back(fmt::format("line {}: is the header, with J in the column {}",
                                                sheet.header_line, shown(names[*columns.value])));
  } else if (!named.both_labels()) {
    listing.reading.warnings.push_back(
        fmt::format("line {}: is taken for the header; if it is a bond, put the header 'i j' above "
                    "it",
                    sheet.header_line));
  }
}

/// Also as `numpy.savetxt` writes it, with a point or an exponent.
std::optional<std::int64_t> spin_number(const std::string& cell) {
  constexpr std::int64_t largest = 999'999'999;
  const auto number = whole_number(cell);
  return number && *number >= 0 && *number <= largest ? number : std::nullopt;
}

/// Whether the rows below the first could be those of so many spins, counted from 0 or from 1.
bool fit_spins(Rows rows, std::int64_t spins) {
  std::int64_t lowest = 1;
  std::int64_t highest = 0;
  for (const TextRow& row : rows.subspan(1)) {
    const auto i = spin_number(row.cells[0]);
    const auto j = spin_number(row.cells[1]);
    if (!i || !j) return false;
    lowest = std::min({lowest, *i, *j});
    highest = std::max({highest, *i, *j});
  }
  return rows.size() > 1 && spins > 1 && highest - lowest < spins;
}

/// The counts, if the first row is no bond but `SPINS BONDS` among bare pairs, `SPINS BONDS FLAG`,
/// or the `SPINS SPINS BONDS` of a sparse matrix.
std::optional<Counts> counts_in_first_row(Rows rows, std::optional<Format> format) {
  const TextRow& first = rows.front();
  const Cells& cells = first.cells;
  const std::int64_t below = std::ssize(rows) - 1;
  const auto spins = spin_number(cells[0]);
  const bool sparse =
      cells.size() == 3 && spins == spin_number(cells[1]) && spin_number(cells[2]) == below;
  const std::string& count = cells[sparse ? 2 : 1];
  const auto bonds = spin_number(count);
  if (format != Format::counted) {
    if (format || !spins || !bonds || !spin_number(cells.back())) return std::nullopt;
    const bool fit = fit_spins(rows, *spins);
    const bool match = fit && bonds == below;
    // As a bond it would be none, or have a spin past all others; a wrong count is refused later.
    const bool sure = cells.size() == 2
                          ? (*spins > 1 && spins == bonds) || (match && bonds > spins)
                          : spin_number(cells[2]) == 0 && (match || (fit && bonds > spins));
    if (!sure && !match) return std::nullopt;
    if (!sure) {
      refuse_line(first.line,
                  "could be a bond, or the counts of spins and bonds; set model.format to edges "
                  "for the one, or to counted for the other");
    }
  }
  return Counts{first.line, parse_count(cells[0], first.line), parse_count(count, first.line)};
}

/// A first row that is a bond by its form, but maybe not by intent.
void warn_of_first_row(const InstanceSheet& sheet, Listing& listing) {
  const TextRow& first = sheet.rows.front();
  const auto warn = [&](std::string_view reading, std::string_view doubt) {
    listing.reading.warnings.push_back(fmt::format(
        "line {}: is read as {}; if it is {}, start it with #", first.line, reading, doubt));
  };
  if (sheet.separator == ',' && first.cells == Cells{"0", "1", "2"} && sheet.rows.size() > 1) {
    warn("the bond 0 1 with J = 2", "a header of column numbers");
  } else if (!is_numeric(first.cells[0]) && sheet.attributes.rows == 0 &&
             listing.entries.size() > 1) {
    const Listed& bond = listing.entries.front();
    const auto touches = [&](const Listed& other) {
      return other.i == bond.i || other.i == bond.j || other.j == bond.i || other.j == bond.j;
    };
    if (bond.i != bond.j && std::ranges::count_if(listing.entries, touches) == 1) {
      warn(fmt::format("a bond between {}, which no other line has", some_of({bond.i, bond.j})),
           "a title or a header");
    }
  }
}

void check_lone_count(Listing& listing) {
  std::set<std::string_view> labels;
  for (const Listed& entry : listing.entries) labels.insert({entry.i, entry.j});
  if (std::ssize(labels) == listing.counts->spins) return;
  refuse_line(listing.counts->line,
              fmt::format("{} is not the number of spins, of which the rows name {}; write the "
                          "counts of both spins and bonds here, or start the line with #",
                          listing.counts->spins, labels.size()));
}

void add_entries(const InstanceSheet& sheet, Rows rows, const Columns& columns, Listing& listing) {
  for (const TextRow& row : rows) {
    const std::string& i = row.cells[columns.i];
    const std::string& j = row.cells[columns.j];
    if (!columns.value) refuse_bare_loop(i, j, row.line);
    listing.entries.push_back(at_place(line_place(row.line), [&] {
      return parse_entry(i, j, columns.value ? row.cells[*columns.value] : "1", row.line);
    }));
  }
  const Attributes& attributes = sheet.attributes;
  warn_of_unused({attributes.unused.begin(), attributes.unused.end()}, "attribute",
                 attributes.unused_line, listing);
  if (!columns.value || attributes.unweighted == rows.size()) {
    listing.format = "an edge list with every J = 1";
  } else if (attributes.unweighted > 0) {
    listing.reading.notes.push_back(
        fmt::format("J = 1 is taken for the {} of {} rows that have no weight",
                    attributes.unweighted, rows.size()));
  }
}

}  // namespace

Listing list_edges(const InstanceSheet& sheet, std::optional<Format> format) {
  Listing listing{.format = "an edge list", .counts = sheet.counts, .reading = sheet.reading};
  Rows rows = sheet.rows;
  const Cells& names = sheet.header;
  const Columns columns = find_columns(sheet);
  listing.surely_labels = named_columns(names).both_labels();
  const bool headed = !names.empty() && (!sheet.header_is_comment || listing.surely_labels);
  if (!listing.counts && sheet.width() <= 3 && columns.i == 0 && columns.j == 1 &&
      sheet.attributes.rows == 0 &&
      (!headed || !listing.surely_labels || format == Format::counted)) {
    listing.counts = counts_in_first_row(rows, format);
    if (listing.counts && sheet.width() == 3) {
      listing.reading.notes.push_back(
          fmt::format("line {}: is read as the counts of spins and bonds", rows.front().line));
    }
    if (listing.counts) rows = rows.subspan(1);
  }
  if (format == Format::counted && !listing.counts) {
    refuse_line(rows.front().line,
                "has no counts of spins and bonds above it; add them, or remove model.format");
  }
  add_entries(sheet, rows, columns, listing);
  if (listing.counts && !listing.counts->entries) check_lone_count(listing);
  if (names.empty() || !is_numeric(names.back())) report_header(sheet, columns, listing);
  if (!headed && !listing.counts && !format) warn_of_first_row(sheet, listing);
  return listing;
}

}  // namespace qdos::io
