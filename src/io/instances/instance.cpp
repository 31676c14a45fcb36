#include "io/instances/instance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/instances/declarations.hpp"
#include "io/instances/formats.hpp"
#include "io/text/cells.hpp"
#include "io/text/decimal.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_mebibytes = 64;
// A wider square has too many columns for an edge list.
constexpr std::size_t max_doubtful_order = 3;

Lines comments_of(std::string_view text) {
  Lines comments;
  for (LineReader reader(text); std::optional<Line> line = reader.next();) {
    if (line->comment()) comments.push_back(std::move(*line));
    if (comments.size() > max_bonds) refuse_row_count(max_bonds);
  }
  return comments;
}

std::optional<EdgeList> try_as_edges(const InstanceSheet& sheet, InstanceKeys keys,
                                     std::optional<Repeats> repeats) {
  keys.repeats = repeats;
  try {
    return assemble(list_edges(sheet, Format::edges), keys);
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

/// Three rows of three numbers, or two of two, may be edges or a matrix.
EdgeList read_small_square(const InstanceSheet& sheet, const Square& square,
                           const InstanceKeys& keys) {
  const std::string size = fmt::format("{0} by {0}", square.order);
  if (!is_symmetric_or_triangular(sheet, square)) {
    try {
      return assemble(list_edges(sheet, std::nullopt), keys);
    } catch (const std::invalid_argument& error) {
      const auto all_numbers = [](const TextRow& row) {
        return std::ranges::all_of(
            row.cells, [](const std::string& cell) { return scan_decimal(cell).has_value(); });
      };
      if (square.order < max_doubtful_order || sheet.counts ||
          !std::all_of(sheet.rows.begin() + static_cast<std::ptrdiff_t>(square.top),
                       sheet.rows.end(), all_numbers)) {
        throw;
      }
      throw std::invalid_argument(fmt::format(
          "{} (if this is a {} matrix, set model.format to matrix)", error.what(), size));
    }
  }
  // A matrix seldom makes an edge list with no repeat and no gap in its numbers.
  if (auto edges = try_as_edges(sheet, keys, std::nullopt); edges && edges->labels.names.empty()) {
    // Two bare pairs are far more common than a matrix of two spins.
    auto& remarks = square.order == 2 ? edges->reading.notes : edges->reading.warnings;
    remarks.push_back(fmt::format(
        "is read as an edge list; if it is a {} matrix, set model.format to matrix", size));
    return *std::move(edges);
  }
  EdgeList edges = assemble(list_matrix(sheet, square), keys);
  if (const auto other = try_as_edges(sheet, keys, Repeats::add);
      other && !other->labels.of(0).starts_with('-')) {
    edges.reading.warnings.push_back(fmt::format(
        "is read as a {} matrix; if it is an edge list, set model.format to edges", size));
  }
  return edges;
}

EdgeList read_edges_or_matrix(const InstanceSheet& sheet, const InstanceKeys& keys) {
  const std::optional<Square> square = find_square(sheet);
  if (keys.format == Format::matrix) {
    if (square) return assemble(list_matrix(sheet, *square), keys);
    refuse_line(sheet.rows.front().line,
                fmt::format("starts {} rows of {} cells, which make no square matrix; mend them, "
                            "or remove model.format",
                            sheet.rows.size(), sheet.width()));
  }
  const bool worded =
      square && square->left == 1 && !is_numeric(sheet.rows[square->top].cells.front());
  if (keys.format || !square || (!worded && named_columns(sheet.header).both_labels())) {
    return assemble(list_edges(sheet, keys.format), keys);
  }
  if (worded || square->order > max_doubtful_order) {
    return assemble(list_matrix(sheet, *square), keys);
  }
  return read_small_square(sheet, *square, keys);
}

EdgeList read_matrix_market(std::string_view text, const InstanceKeys& keys) {
  if (keys.format.value_or(Format::matrix) != Format::matrix) {
    throw std::invalid_argument("is a MatrixMarket matrix by its banner; remove model.format");
  }
  return assemble(list_matrix_market(text), keys);
}

EdgeList read_rows(Lines lines, const Declarations& declared, InstanceKeys keys) {
  InstanceSheet sheet = read_instance_sheet(std::move(lines));
  if (declared.counts && sheet.counts) {
    refuse_line(sheet.counts->line, "is not a whole row; mend it, or start it with #");
  }
  if (declared.counts) sheet.counts = declared.counts;
  // The programs that declare anything write edges, never a matrix.
  if (!keys.format && (declared.counts || (declared.binary && sheet.width() == 3))) {
    keys.format = Format::edges;
  }
  return read_edges_or_matrix(sheet, keys);
}

EdgeList read_any_format(std::string_view text, InstanceKeys keys) {
  const bool market = is_matrix_market(text);
  Lines lines = market ? comments_of(text) : read_lines(text, max_bonds);
  const Declarations declared = take_declarations(lines);
  keys.convention = convention_of(declared, keys.convention);
  EdgeList edges =
      market ? read_matrix_market(text, keys) : read_rows(std::move(lines), declared, keys);
  settle_objective(declared, keys, edges);
  return edges;
}

/// A language for graphs that has no rows, if the text starts like one.
std::optional<std::string_view> foreign_language(std::string_view text) {
  text = trim(text);
  if (text.starts_with("<?xml") || text.starts_with("<graphml")) return "XML";
  if ((text.starts_with('{') && text.ends_with('}')) ||
      (text.starts_with('[') && text.ends_with(']'))) {
    return "JSON or Python";
  }
  if (text.starts_with("graph [") || text.starts_with("graph\n[")) return "GML";
  if (lower(text.substr(0, text.find(' '))) == "*vertices") return "Pajek";
  return std::nullopt;
}

}  // namespace

EdgeList parse_instance(std::string_view text, const InstanceKeys& keys) {
  const auto language = foreign_language(text);
  const auto refuse = [&] {
    throw std::invalid_argument(
        fmt::format("looks like {}, which qdos does not read; write one bond to a line, as i j J, "
                    "as networkx's write_edgelist does",
                    *language));
  };
  std::optional<EdgeList> edges;
  try {
    edges = read_any_format(text, keys);
  } catch (const std::invalid_argument&) {
    if (!language) throw;
  }
  // Its keywords and brackets would pass for labels.
  const auto is_syntax = [](const std::string& name) {
    return name.find_first_of("[]{}<>") != std::string::npos;
  };
  if (!edges || (language && std::ranges::any_of(edges->labels.names, is_syntax))) refuse();
  return *std::move(edges);
}

EdgeList read_instance(const std::filesystem::path& file, const InstanceKeys& keys) {
  const std::string text = read_text(file, max_mebibytes);
  return at_place(file.string(), [&] { return parse_instance(text, keys); });
}

}  // namespace qdos::io
