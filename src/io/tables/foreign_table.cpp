#include "qdos/io/foreign_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "io/tables/cells.hpp"
#include "io/tables/column_digits.hpp"
#include "io/tables/level_columns.hpp"
#include "io/text/decimal.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_mebibytes = 256;
constexpr std::size_t max_rows = 2'000'000;
constexpr double max_magnitude = 1e100;
/// No sampling error puts a level this far below one state.
constexpr double least_ln_omega = -20;
/// Far above any step of ln Ω out of a lowest level, which is about ln N.
constexpr double clear_gap = 50;

struct Row {
  int line = 0;
  levels::Level level;
  const TextRow* text = nullptr;
};

[[noreturn]] void refuse(const Row& row, std::string_view cause) {
  throw std::invalid_argument(fmt::format("{}: {}", line_place(row.line), cause));
}

double parse_bounded(std::string_view text) {
  const double value = parse_number(text);
  if (std::abs(value) > max_magnitude) {
    throw std::invalid_argument(
        fmt::format("{} is past the limit of {}", shown(text), max_magnitude));
  }
  return value;
}

/// Absent for a level that has no states.
std::optional<double> parse_ln_omega(std::string_view cell, Values values,
                                     const std::optional<Decimal>& unvisited) {
  if (is_no_value(cell)) return std::nullopt;
  const Decimal number = parse_decimal(cell);
  if (number == unvisited) return std::nullopt;
  if (values != Values::count)
    return parse_bounded(cell) * (values == Values::ln ? 1 : std::numbers::ln10);
  if (number.negative) {
    throw std::invalid_argument(shown(cell) +
                                " is not a count; check --values, or give --unvisited");
  }
  return number.zero() ? std::nullopt : std::optional(number.ln());
}

std::optional<levels::Moments> parse_moments(const TextRow& row, const LevelColumns& columns) {
  if (!columns.moments) return std::nullopt;
  levels::Moments moments{};
  for (std::size_t k = 0; k < moments.size(); ++k) {
    const std::string_view cell = row.cells[(*columns.moments)[k]];
    if (is_no_value(cell)) return std::nullopt;
    moments[k] = parse_bounded(cell);
    if (const levels::Moment& moment = levels::moment_list[k];
        moment.power % 2 == 0 && moments[k] < 0) {
      throw std::invalid_argument(
          fmt::format("{} cannot be negative, but is {}", moment.name, shown(cell)));
    }
  }
  return moments;
}

std::optional<levels::Level> parse_level(const TextRow& row, const LevelColumns& columns,
                                         const std::optional<Decimal>& unvisited) {
  const auto ln_omega = parse_ln_omega(row.cells[columns.density], columns.values, unvisited);
  const auto cell = [&](std::optional<std::size_t> column) -> std::optional<double> {
    if (!column || is_no_value(row.cells[*column])) return std::nullopt;
    return parse_bounded(row.cells[*column]);
  };
  if (!ln_omega) {
    cell(columns.energy);  // Even so, a line of words is no row.
    return std::nullopt;
  }
  constexpr int most = std::numeric_limits<int>::max();
  return levels::Level{.bin = columns.bin ? parse_integer(row.cells[*columns.bin], -most, most) : 0,
                       .energy = parse_bounded(row.cells[columns.energy]),
                       .ln_omega = *ln_omega,
                       .ln_omega_error = cell(columns.error).value_or(0),
                       .abs_m = cell(columns.abs_m),
                       .moments = parse_moments(row, columns)};
}

std::vector<Row> sorted_rows(const TextTable& text, const LevelColumns& columns,
                             const ForeignOptions& options) {
  std::optional<Decimal> unvisited;
  if (options.unvisited && lower(*options.unvisited) != "none") {
    unvisited = at_place("--unvisited", [&] { return parse_decimal(*options.unvisited); });
  }
  std::vector<Row> rows;
  for (const TextRow& row : text.rows) {
    auto level =
        at_place(line_place(row.line), [&] { return parse_level(row, columns, unvisited); });
    if (level) rows.push_back({row.line, *std::move(level), &row});
  }
  std::ranges::stable_sort(rows, {}, [](const Row& row) { return row.level.energy; });
  for (std::size_t k = 1; k < rows.size(); ++k) {
    if (rows[k].level.energy == rows[k - 1].level.energy) {
      refuse(
          rows[k],
          fmt::format("the energy {} is on line {} too; keep one row for each, or check --columns",
                      rows[k].level.energy, rows[k - 1].line));
    }
  }
  return rows;
}

bool has_zero(const Row& row) { return row.level.ln_omega == 0; }

/// Wang-Landau programs leave ln g = 0 in levels that they never visit, but a shifted table has
/// true zeros, at its ends or at its peak. Throws where the table does not show which it is.
bool zeros_are_unvisited(const std::vector<Row>& rows) {
  std::vector<double> others;
  for (const Row& row : rows) {
    if (!has_zero(row)) others.push_back(row.level.ln_omega);
  }
  if (others.empty() || others.size() == rows.size()) return false;
  double step = 0;
  for (std::size_t k = 1; k < others.size(); ++k)
    step = std::max(step, std::abs(others[k] - others[k - 1]));
  const auto [least, most] = std::ranges::minmax(others);
  if (others.size() > 1 && least > std::max(clear_gap, 3 * step)) return true;
  const auto inner = std::find_if(rows.begin() + 1, rows.end() - 1, has_zero);
  if (inner == rows.end() - 1 || (most < 0 && others.size() + 1 == rows.size())) return false;
  if (least > 0 && !has_zero(rows.front())) return true;
  refuse(
      *inner,
      "a logarithm of 0 may be a value or a level never visited; say which with --unvisited none "
      "or --unvisited 0, or remove the rows never visited");
}

levels::PrintedDigits printed_digits(const std::vector<Row>& rows, const LevelColumns& columns) {
  ColumnDigits energies;
  ColumnDigits densities;
  for (const Row& row : rows) {
    energies.add(row.text->cells[columns.energy]);
    densities.add(row.text->cells[columns.density]);
  }
  levels::PrintedDigits digits;
  for (const Row& row : rows) {
    digits.energy =
        std::max(digits.energy, std::exp(energies.ln_rounding(row.text->cells[columns.energy])));
    double ln_rounding = densities.ln_rounding(row.text->cells[columns.density]);
    if (columns.values == Values::count) ln_rounding -= row.level.ln_omega;
    if (columns.values == Values::log10) ln_rounding += std::log(std::numbers::ln10);
    digits.ln_omega.push_back(std::exp(ln_rounding));
  }
  return digits;
}

void normalise(levels::LevelTable& table, const ForeignOptions& options) {
  const auto shift_to = [&](double present, double wanted) {
    for (levels::Level& level : table.levels) level.ln_omega = level.ln_omega - present + wanted;
  };
  table.system.spins = options.spins;
  if (options.ln_ground_states) {
    shift_to(table.levels.front().ln_omega, *options.ln_ground_states);
    if (options.spins) table.closure = levels::measure_closure(table);
  } else if (options.spins) {
    shift_to(levels::ln_total(table), *options.spins * std::numbers::ln2);
    table.anchor = levels::Anchor::total;
  }
}

}  // namespace

ForeignTable parse_foreign_table(std::string_view text, const ForeignOptions& options) {
  const TextTable cells = split_table(text, max_rows);
  const LevelColumns columns = find_level_columns(cells, options);
  const bool from_run = columns.bin.has_value();
  const bool scaled = options.ln_ground_states || options.spins;
  std::vector<Row> rows = sorted_rows(cells, columns, options);
  if (!from_run && !scaled && !options.any_scale) {
    throw std::invalid_argument(
        "Tsallis results depend on how the table is normalised; give --ground-states G (the number "
        "of states in the lowest level) or --spins N (all levels sum to 2^N)");
  }
  ForeignTable result;
  result.table.finished = !columns.unfinished;
  if (const std::size_t empty = cells.rows.size() - rows.size(); empty > 0) {
    result.notes.push_back(fmt::format("Rows left out because they have no states: {}.", empty));
  }
  if (!from_run && !options.unvisited && columns.values != Values::count &&
      zeros_are_unvisited(rows)) {
    result.notes.push_back(
        fmt::format("Rows left out as never visited, since their logarithm is 0: {}. --unvisited "
                    "none keeps them.",
                    std::erase_if(rows, has_zero)));
  }
  if (rows.size() < 2) throw std::invalid_argument("needs at least two levels that have states");

  if (options.ln_ground_states && !result.notes.empty()) {
    result.notes.push_back(fmt::format("The ground states are at E = {}.", rows[0].level.energy));
  }
  const bool has_abs_m =
      std::ranges::all_of(rows, [](const Row& row) { return row.level.abs_m.has_value(); });
  for (const Row& row : rows) {
    levels::Level& level = result.table.levels.emplace_back(row.level);
    if (!from_run) level.bin = std::ssize(result.table.levels) - 1;
    if (!has_abs_m) level.abs_m.reset();
  }
  normalise(result.table, options);
  result.digits = printed_digits(rows, columns);
  for (std::size_t k = 0; k < rows.size() && (scaled || from_run); ++k) {
    if (const double ln_omega = result.table.levels[k].ln_omega; ln_omega < least_ln_omega) {
      refuse(rows[k],
             fmt::format("once normalised, this level has e^{:.6g} states; check --values and "
                         "the normalisation, or give --unvisited if it was never visited",
                         ln_omega));
    }
  }
  if (from_run) {
    result.notes.emplace_back(
        "A dos.csv has no correlated errors and no energies inside bins; the run's dos.h5 has "
        "both.");
  }
  return result;
}

ForeignTable read_foreign_table(const std::filesystem::path& file, const ForeignOptions& options) {
  const std::string text = read_text(file, max_mebibytes);
  return at_place(file.string(), [&] { return parse_foreign_table(text, options); });
}

}  // namespace qdos::io
