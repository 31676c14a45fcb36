#include "io/tables/edge_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/tables/delimited.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_mebibytes = 64;
// Sums and squares of such couplings stay well inside the range of a double.
constexpr double least_coupling = 1e-100;
constexpr double most_coupling = 1e100;

using Columns = std::array<std::size_t, 3>;

std::optional<std::size_t> column_named(const std::vector<std::string>& header,
                                        std::initializer_list<std::string_view> names) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::string name = header[column].size() > 1 ? lower(header[column]) : header[column];
    if (std::ranges::find(names, name) != names.end()) return column;
  }
  return std::nullopt;
}

/// Where i, j and J are: as the header names them, or else in that order.
Columns find_columns(const TextTable& table) {
  const auto i = column_named(table.header, {"i", "source", "from", "u"});
  const auto j = column_named(table.header, {"j", "target", "to", "v"});
  const auto coupling = column_named(table.header, {"J", "jij", "j_ij", "coupling", "weight", "w"});
  if (i && j && coupling) return {*i, *j, *coupling};
  if (table.width() != 3) {
    throw std::invalid_argument(fmt::format(
        "{}: has {} columns; write the three numbers i j J, or name them so in a header",
        line_place(table.rows.front().line), table.width()));
  }
  return coupling == 0 ? Columns{1, 2, 0} : Columns{0, 1, 2};
}

}  // namespace

double parse_coupling(std::string_view text) {
  const double value = parse_number(text);
  if (value == 0) return 0;  // Without the sign of -0.
  if (std::abs(value) < least_coupling || std::abs(value) > most_coupling) {
    throw std::invalid_argument(fmt::format("the size of {} must be from {} to {}", shown(text),
                                            least_coupling, most_coupling));
  }
  return value;
}

void EdgeListBuilder::add(std::string_view i, std::string_view j, std::string_view coupling,
                          int line) {
  const auto spin = [](std::string_view text) {
    return at_place("spin",
                    [&] { return static_cast<int>(parse_integer(text, 0, model::max_spins)); });
  };
  const std::pair<int, int> pair = std::minmax({spin(i), spin(j)});
  const bool field = pair.first == pair.second;
  const double value = at_place(field ? "h" : "J", [&] { return parse_coupling(coupling); });
  const auto [first, added] = pairs_.emplace(pair, Listed{value, line});
  if (added) return;
  if (field) {
    throw std::invalid_argument(fmt::format("spin {} has a field on line {} too; give it once",
                                            pair.first, first->second.line));
  }
  throw std::invalid_argument(fmt::format(
      "spins {} and {} are coupled on line {} too; list each pair once, in one direction",
      pair.first, pair.second, first->second.line));
}

EdgeList EdgeListBuilder::finish(std::optional<int> spins) const {
  const auto couples = [](const auto& entry) {
    return entry.first.first != entry.first.second && entry.second.coupling != 0;
  };
  if (std::ranges::none_of(pairs_, couples)) {
    throw std::invalid_argument("needs a list of couplings with at least one J that is not 0");
  }
  const auto highest =
      std::ranges::max_element(pairs_, {}, [](const auto& pair) { return pair.first.second; });
  const int first = pairs_.begin()->first.first;
  const int last = highest->first.second;
  // Given N, the two numberings differ only in which label a spin without bonds has.
  const int base = first > 0 && (!spins || last >= *spins) ? 1 : 0;
  EdgeList edges{spins.value_or(last + 1 - base), {}};
  if (last - base >= std::min(edges.spins, model::max_spins)) {
    throw std::invalid_argument(fmt::format(
        "{}: spin {} is past the last of {} spins counted from {}; check model.size",
        line_place(highest->second.line), last, std::min(edges.spins, model::max_spins), base));
  }
  std::vector<char> named(edges.spins, 0);
  for (const auto& [pair, listed] : pairs_) {
    named[pair.first - base] = named[pair.second - base] = 1;
    if (listed.coupling == 0) continue;
    if (pair.first == pair.second) {
      edges.fields.push_back({pair.first - base, listed.coupling});
    } else {
      edges.bonds.push_back({pair.first - base, pair.second - base, listed.coupling});
    }
  }
  if (const auto lone = std::ranges::find(named, 0); !spins && lone != named.end()) {
    throw std::invalid_argument(
        fmt::format("spin {} is in no bond; number the spins without gaps from 0 or 1, or give "
                    "their count as model.size",
                    lone - named.begin() + base));
  }
  return edges;
}

EdgeList parse_edge_list(std::string_view text, std::optional<int> spins) {
  const TextTable table = split_table(text, max_bonds);
  const Columns columns = find_columns(table);
  EdgeListBuilder builder;
  for (const TextRow& row : table.rows) {
    at_place(line_place(row.line), [&] {
      builder.add(row.cells[columns[0]], row.cells[columns[1]], row.cells[columns[2]], row.line);
    });
  }
  return builder.finish(spins);
}

EdgeList read_edge_list(const std::filesystem::path& file, std::optional<int> spins) {
  const std::string text = read_text(file, max_mebibytes);
  return at_place(file.string(), [&] { return parse_edge_list(text, spins); });
}

}  // namespace qdos::io
