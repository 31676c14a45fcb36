// What may be amiss with the columns beside the density of states.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <set>

#include "io/tables/table_checks.hpp"
#include "io/text/cells.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

/// Fewer rows are in order by chance, and fewer spins have small totals.
constexpr std::size_t telling_rows = 5;
constexpr int telling_spins = 8;
/// The range of E/N on a cubic lattice with J = 1.
constexpr double widest_range_per_spin = 6;
/// The share by which printed digits or noise may put a number off.
constexpr double leeway = 0.02;

/// With J = 1, a lattice's levels are 2 or 4 apart.
std::optional<std::string> energies_per_spin(const std::vector<LevelRow>& rows, int spins) {
  const double range = rows.back().level.energy - rows.front().level.energy;
  if (spins < telling_spins || rows.size() < telling_rows || range > widest_range_per_spin) {
    return std::nullopt;
  }
  for (const int step : {2, 4}) {
    std::size_t fitting = 0;
    for (std::size_t k = 1; k < rows.size(); ++k) {
      const double gap = rows[k].level.energy - rows[k - 1].level.energy;
      fitting += std::abs(gap * spins / step - 1) < leeway ? 1 : 0;
    }
    if (2 * fitting < rows.size()) continue;
    return fmt::format(
        "the energies are {}/N apart, so they are probably per spin, which makes T, "
        "U and F too small by the factor N = {}; write them as totals",
        step, spins);
  }
  return std::nullopt;
}

/// Numbers such as a size and a count of sweeps, above a table of their own width.
std::optional<std::string> stray_first_row(const Sheet& text, std::size_t column) {
  std::vector<double> energies;
  for (const TextRow& row : text.rows) {
    const std::optional<double> energy = number_in_cell(row.cells[column]);
    if (!energy) return std::nullopt;
    energies.push_back(*energy);
  }
  if (energies.size() <= telling_rows || energies[0] <= energies[1] ||
      std::adjacent_find(energies.begin() + 1, energies.end(), std::greater_equal{}) !=
          energies.end()) {
    return std::nullopt;
  }
  return fmt::format(
      "line {} is read as a level at E = {:g}, but it alone is out of order; start "
      "it with # if it is no level",
      text.rows.front().line, energies[0]);
}

std::optional<std::string> impossible_joint_m(const std::vector<double>& sizes, int spins) {
  const auto wrong = std::find_if(sizes.rbegin(), sizes.rend(), [&](double size) {
    return size > spins || std::fmod(spins - size, 2) != 0;
  });
  if (wrong == sizes.rend()) return std::nullopt;
  return fmt::format("{} spins cannot have |M| = {}; {}", spins, *wrong,
                     2 * sizes.back() == spins
                         ? "the column probably counts spins of 1/2, so double it"
                         : "check --spins, and that --columns is E,DOS,M");
}

std::optional<std::string> impossible_mean_m(const std::vector<LevelRow>& rows,
                                             std::optional<int> spins) {
  double largest = 0;
  for (const LevelRow& row : rows) {
    if (!row.level.abs_m) {
      return fmt::format("line {} has no mean |M|, so that column is not used", row.line);
    }
    const double mean = *row.level.abs_m;
    if (mean < 0 || (spins && mean > *spins * (1 + leeway))) {
      return fmt::format("the mean |M| on line {} is {:g}, outside 0 to N; check --columns{}",
                         row.line, mean, mean < 0 ? "" : " and --spins");
    }
    largest = std::max(largest, mean);
  }
  if (spins < telling_spins || largest > 1) return std::nullopt;
  return "the mean |M| never exceeds 1, so it is probably per spin, and M will be too; write it "
         "as a total";
}

}  // namespace

std::vector<std::string> check_columns(const LevelRows& read, const Sheet& text,
                                       const LevelColumns& columns, const ForeignOptions& options) {
  std::vector<std::string> warnings;
  const auto add = [&](std::optional<std::string> warning) {
    if (warning) warnings.push_back(*std::move(warning));
  };
  const bool joint = !read.magnetizations.empty();
  if (!options.energies) add(stray_first_row(text, columns.energy));
  if (!options.columns && !options.energies && !text.header.empty() &&
      text.header[columns.energy].empty() && text.numbers_the_rows(columns.energy)) {
    add("the first column is read as the energy, but it has no name and only numbers the rows; "
        "give the energies as --energies FIRST:LAST:STEP");
  }
  if (options.spins) add(energies_per_spin(read.rows, *options.spins));
  if (options.spins && joint) add(impossible_joint_m(read.magnetizations, *options.spins));
  const auto has_mean = [](const LevelRow& row) { return row.level.abs_m.has_value(); };
  if (!joint && std::ranges::any_of(read.rows, has_mean)) {
    add(impossible_mean_m(read.rows, options.spins));
  }
  return warnings;
}

std::optional<std::string> check_moments(const LevelRows& read, const LevelColumns& columns,
                                         std::optional<int> spins) {
  if (!columns.has_moments() || !read.magnetizations.empty()) return std::nullopt;
  const auto moment = [](const LevelRow& row, int power) {
    return (*row.level.moments)[levels::moment_index(power)];
  };
  double top = 0;  // Of M².
  for (const LevelRow& row : read.rows) {
    if (row.level.moments) top = std::max(top, moment(row, 2));
  }
  const double most = spins ? *spins * (1 + leeway) : std::numeric_limits<double>::infinity();
  for (const LevelRow& row : read.rows) {
    if (!row.level.moments) {
      return fmt::format("line {} lacks a moment of M, so the moments are not used", row.line);
    }
    const double square = moment(row, 2);
    const double fourth = moment(row, 4);
    if (std::pow(row.level.abs_m.value_or(0), 2) <= square + leeway * top &&
        square * square <= fourth + leeway * top * top && fourth <= std::pow(most, 4)) {
      continue;
    }
    return fmt::format(
        "on line {}, {:g} and {:g} cannot be the means of M^2 and M^4, so the moments are not "
        "used; they must be means of the total M, and --columns is E,DOS,M,M2,M4",
        row.line, square, fourth);
  }
  return std::nullopt;
}

std::optional<std::string> describe_unused(const LevelRows& read, const Sheet& text,
                                           const LevelColumns& columns,
                                           const ForeignOptions& options) {
  if (options.columns || text.header.empty()) return std::nullopt;
  const bool joint = !read.magnetizations.empty();
  std::set<std::optional<std::size_t>> used{columns.energy, columns.density, columns.error,
                                            joint ? columns.m : columns.abs_m};
  if (!joint) used.insert(columns.moments.begin(), columns.moments.end());
  std::string names;
  for (std::size_t k = 0; k < text.width(); ++k) {
    const std::string& name = text.header[k];
    const bool index = name == "bin" || (name.empty() && text.numbers_the_rows(k));
    if (used.contains(k) || index) continue;
    names += fmt::format("{}{} {}", names.empty() ? "" : ", ", k + 1, shown(name));
  }
  if (names.empty()) return std::nullopt;
  std::string note = fmt::format("Columns not used: {}.", names);
  if (columns.m && !used.contains(columns.m)) {
    note += fmt::format(" --columns {},{},{} reads the mean |M|.", columns.energy + 1,
                        columns.density + 1, *columns.m + 1);
  }
  return note;
}

}  // namespace qdos::io
