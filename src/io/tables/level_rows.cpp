#include "io/tables/level_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "io/tables/column_digits.hpp"
#include "io/text/cells.hpp"
#include "io/text/decimal.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

/// Far above any step of ln Ω out of a lowest level, which is about ln N.
constexpr double clear_gap = 50;

double parse_energy(std::string_view cell) {
  const double energy = parse_number(cell);
  if (!parse_decimal(cell).zero() &&
      (std::abs(energy) < 1 / max_energy || std::abs(energy) > max_energy)) {
    throw std::invalid_argument(
        fmt::format("the energy {} is neither 0 nor from {:g} to {:g} in size; change its unit",
                    shown(cell), 1 / max_energy, max_energy));
  }
  return energy;
}

/// Absent for a cell that is empty, or in no column.
std::optional<double> parse_bounded(const TextRow& row, std::optional<std::size_t> column,
                                    std::string_view name, double most) {
  if (!column || is_no_value(row.cells[*column])) return std::nullopt;
  const double value = parse_number(row.cells[*column]);
  if (std::abs(value) > most) {
    throw std::invalid_argument(
        fmt::format("{} is past the limit of {:g} for {}", shown(row.cells[*column]), most, name));
  }
  return value;
}

double ln_of(const Decimal& number, Values values) {
  if (values == Values::count) return number.ln();
  const std::optional<double> in_range = number.value();
  const double value = in_range ? *in_range : std::exp(number.ln());  // 0 or infinite.
  if (values == Values::minus_ln) return 0 - value;                   // Without the sign of -0.
  return values == Values::ln ? value : value * std::numbers::ln10;
}

/// Absent for a level that has no states.
std::optional<double> parse_ln_omega(std::string_view cell, Values values,
                                     const std::optional<Decimal>& unvisited) {
  if (is_no_value(cell)) return std::nullopt;
  if (values == Values::minus_ln && (lower(cell) == "inf" || lower(cell) == "infinity")) {
    return std::nullopt;
  }
  const Decimal number = parse_decimal(cell);
  if (number == unvisited) return std::nullopt;
  if (values == Values::count && number.negative) {
    throw std::invalid_argument(shown(cell) +
                                " is not a count; check --values, or give --unvisited");
  }
  if (values == Values::count && number.zero()) return std::nullopt;
  const double ln_omega = ln_of(number, values);
  if (std::abs(ln_omega) > max_ln_omega) {
    throw std::invalid_argument(fmt::format(
        "with --values {}, {} is past the limit of {:g} for the size of ln Omega; give "
        "{}--unvisited "
        "if it marks a level never visited",
        values_word(values), shown(cell), max_ln_omega,
        values == Values::count || number.negative ? "" : "--values count if it is a count, or "));
  }
  return ln_omega;
}

std::optional<levels::Moments> parse_moments(const TextRow& row, const LevelColumns& columns) {
  if (!columns.has_moments()) return std::nullopt;
  levels::Moments moments{};
  for (std::size_t k = 0; k < moments.size(); ++k) {
    const levels::Moment& moment = levels::moment_list[k];
    const auto mean =
        parse_bounded(row, columns.moments[k], moment.name, std::pow(max_m, moment.power));
    if (!mean && columns.moments[k]) return std::nullopt;
    moments[k] = mean.value_or(std::numeric_limits<double>::quiet_NaN());
    if (moment.power % 2 == 0 && moments[k] < 0) {
      throw std::invalid_argument(fmt::format("{} cannot be negative, but is {}", moment.name,
                                              shown(row.cells[*columns.moments[k]])));
    }
  }
  return moments;
}

std::optional<levels::Level> parse_level(const TextRow& row, const LevelColumns& columns,
                                         const std::optional<Decimal>& unvisited) {
  const auto ln_omega = parse_ln_omega(row.cells[columns.density], columns.values, unvisited);
  const std::string& energy = row.cells[columns.energy];
  if (!ln_omega) {
    if (!is_no_value(energy)) parse_energy(energy);  // Even so, a line of words is no row.
    return std::nullopt;
  }
  constexpr int most = std::numeric_limits<int>::max();
  return levels::Level{
      .bin = columns.bin ? parse_integer(row.cells[*columns.bin], -most, most) : 0,
      .energy = parse_energy(energy),
      .ln_omega = *ln_omega,
      .ln_omega_error = parse_bounded(row, columns.error, "an error", max_ln_omega).value_or(0),
      .abs_m = parse_bounded(row, columns.abs_m, "M", max_m),
      .moments = parse_moments(row, columns)};
}

std::vector<LevelRow> sorted_rows(const Sheet& text, const LevelColumns& columns,
                                  const ForeignOptions& options) {
  std::optional<Decimal> unvisited;
  if (options.unvisited && lower(*options.unvisited) != "none") {
    unvisited = at_place("--unvisited", [&] { return parse_decimal(*options.unvisited); });
  }
  std::vector<LevelRow> rows;
  for (const TextRow& row : text.rows) {
    if (const std::string& energy = row.cells[columns.energy];
        !is_numeric(energy) && !is_no_value(energy) && std::ranges::none_of(energy, is_digit)) {
      refuse_line(row.line, shown(energy) +
                                " is not a finite number; mend it, or start the "
                                "line with # if it is no row");
    }
    auto level =
        at_place(line_place(row.line), [&] { return parse_level(row, columns, unvisited); });
    if (!level) continue;
    rows.push_back({row.line, *std::move(level), &row,
                    columns.m ? number_in_cell(row.cells[*columns.m]) : std::nullopt});
  }
  std::ranges::stable_sort(rows, {}, [](const LevelRow& row) { return row.level.energy; });
  return rows;
}

bool has_zero(const LevelRow& row) { return row.level.ln_omega == 0; }

/// Wang-Landau programs leave ln g = 0 in levels that they never visit, but a shifted table has
/// true zeros, at its ends or at its peak. Throws where the table does not show which it is.
bool zeros_are_unvisited(const std::vector<LevelRow>& rows, bool joint) {
  std::vector<double> others;
  for (const LevelRow& row : rows) {
    if (!has_zero(row)) others.push_back(row.level.ln_omega);
  }
  if (others.empty() || others.size() == rows.size()) return false;
  double step = 0;
  for (std::size_t k = 1; k < others.size(); ++k)
    step = std::max(step, std::abs(others[k] - others[k - 1]));
  const auto [least, most] = std::ranges::minmax(others);
  if (others.size() > 1 && least > std::max(clear_gap, 3 * step)) return true;
  const auto inner = std::ranges::find_if(rows, [&](const LevelRow& row) {
    return has_zero(row) && row.level.energy > rows.front().level.energy &&
           row.level.energy < rows.back().level.energy;
  });
  if (inner == rows.end() || (most < 0 && others.size() + 1 == rows.size())) return false;
  // A joint table has single states at any energy: those with all spins alike.
  if (least > 0 && !has_zero(rows.front()) && !joint) return true;
  refuse_line(
      inner->line,
      "a logarithm of 0 may be a value or a level never visited; say which with --unvisited none "
      "or --unvisited 0, or remove the rows never visited");
}

void measure_rounding(LevelRows& read, const LevelColumns& columns) {
  ColumnDigits energies;
  ColumnDigits densities;
  for (const LevelRow& row : read.rows) {
    energies.add(row.text->cells[columns.energy]);
    densities.add(row.text->cells[columns.density]);
  }
  for (LevelRow& row : read.rows) {
    read.energy_rounding = std::max(
        read.energy_rounding, std::exp(energies.ln_rounding(row.text->cells[columns.energy])));
    double ln_rounding = densities.ln_rounding(row.text->cells[columns.density]);
    if (columns.values == Values::count) ln_rounding -= row.level.ln_omega;
    if (columns.values == Values::log10) ln_rounding += std::log(std::numbers::ln10);
    // A double may keep fewer digits than were printed.
    row.rounding = std::max(std::exp(ln_rounding), std::numeric_limits<double>::epsilon() / 2 *
                                                       std::abs(row.level.ln_omega));
  }
}

void refuse_repeats(const std::vector<LevelRow>& rows, bool spare_columns) {
  for (std::size_t k = 1; k < rows.size(); ++k) {
    if (rows[k].level.energy != rows[k - 1].level.energy) continue;
    refuse_line(
        rows[k].line,
        fmt::format("the energy {} is on line {} too; keep one row for each, or check --columns{}",
                    rows[k].level.energy, rows[k - 1].line,
                    spare_columns ? ", which for a joint table is E,DOS,M with a whole M" : ""));
  }
}

}  // namespace

LevelRows read_level_rows(const Sheet& text, const LevelColumns& columns,
                          const ForeignOptions& options) {
  LevelRows read{sorted_rows(text, columns, options)};
  std::vector<LevelRow>& rows = read.rows;
  const bool from_run = columns.bin.has_value();
  const bool joint = !from_run && is_joint(rows, options);
  if (!joint) refuse_repeats(rows, text.width() > 2);
  if (const std::size_t empty = text.rows.size() - rows.size(); empty > 0) {
    read.notes.push_back(fmt::format("Rows left out because they have no states: {}.", empty));
  }
  if (!from_run && !options.unvisited && columns.values != Values::count &&
      zeros_are_unvisited(rows, joint)) {
    read.notes.push_back(
        fmt::format("Rows left out as never visited, since their logarithm is 0: {}. --unvisited "
                    "none keeps them.",
                    std::erase_if(rows, has_zero)));
  }
  read.left_out = rows.size() < text.rows.size();
  measure_rounding(read, columns);
  if (joint && !rows.empty()) sum_over_m(read, options);
  if (rows.size() < 2) throw std::invalid_argument("needs at least two levels that have states");
  return read;
}

}  // namespace qdos::io
