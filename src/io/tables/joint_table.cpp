// From Ω(E, M) to Ω(E) and the moments of M.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <set>
#include <span>
#include <utility>

#include "io/tables/level_rows.hpp"
#include "io/text/lines.hpp"

namespace qdos::io {
namespace {

using std::numbers::ln2;

/// How far N × m may be from a whole number, for an m that was printed with few digits.
constexpr double per_spin_misfit = 0.1;
/// How far ln of the ratio of two sums may be from what it must be. The readings differ by ln 2.
constexpr double ratio_misfit = 0.2;

double m_of(const LevelRow& row) { return *row.m; }
double size_of_m(const LevelRow& row) { return std::abs(*row.m); }
double largest_m(const std::vector<LevelRow>& rows) {
  return size_of_m(*std::ranges::max_element(rows, {}, size_of_m));
}

bool all_whole(const std::vector<LevelRow>& rows, double scale, double misfit) {
  return std::ranges::all_of(rows, [&](const LevelRow& row) {
    return std::abs(std::remainder(*row.m * scale, 1)) <= misfit;
  });
}

bool has_both_signs(const std::vector<LevelRow>& rows) {
  const auto [least, most] = std::ranges::minmax_element(rows, {}, m_of);
  return *least->m < 0 && *most->m > 0;
}

void make_totals(LevelRows& joint, const ForeignOptions& options) {
  std::vector<LevelRow>& rows = joint.rows;
  for (const LevelRow& row : rows) {
    if (!row.m || size_of_m(row) > max_m) {
      refuse_line(row.line, fmt::format("M must be a number of size {:g} at most", max_m));
    }
  }
  if (all_whole(rows, 1, 0)) return;
  if (!options.spins || largest_m(rows) > 1 || !all_whole(rows, *options.spins, per_spin_misfit)) {
    const auto broken = [](const LevelRow& row) { return *row.m != std::round(*row.m); };
    const LevelRow& row = *std::ranges::find_if(rows, broken);
    refuse_line(row.line, fmt::format("M = {} is not a whole number; if it is per spin, give "
                                      "their number as --spins, or else check --columns",
                                      *row.m));
  }
  for (LevelRow& row : rows) row.m = std::round(*row.m * *options.spins);
  joint.notes.push_back(fmt::format("M is per spin, and is multiplied by {}.", *options.spins));
}

void refuse_repeats(const std::vector<LevelRow>& rows) {
  for (std::size_t k = 1; k < rows.size(); ++k) {
    if (rows[k].level.energy != rows[k - 1].level.energy || rows[k].m != rows[k - 1].m) continue;
    refuse_line(rows[k].line,
                fmt::format("E = {} with M = {} is on line {} too; keep one row for each, or "
                            "check --columns",
                            rows[k].level.energy, *rows[k].m, rows[k - 1].line));
  }
}

/// ln of the number of states with this |M|.
std::optional<double> ln_states_at(const std::vector<LevelRow>& rows, double size) {
  levels::LevelTable part;
  for (const LevelRow& row : rows) {
    if (size_of_m(row) == size) part.levels.push_back(row.level);
  }
  return part.levels.empty() ? std::nullopt : std::optional(levels::ln_total(part));
}

/// Whatever the couplings, N spins have (N + 2)/N times as many states with M = 0 as with M = 2.
Joint find_kind(const std::vector<LevelRow>& rows, const ForeignOptions& options) {
  if (has_both_signs(rows)) return Joint::as_is;
  const double top = largest_m(rows);
  const auto off_step = [&](const LevelRow& row) { return std::fmod(top - *row.m, 2) != 0; };
  if (std::ranges::any_of(rows, off_step)) {
    throw std::invalid_argument(
        "M has one sign, and is both odd and even; if it is the number of up spins, give --joint "
        "up, or else --joint half or --joint absolute");
  }
  const std::optional<double> at_0 = ln_states_at(rows, 0);
  // The readings then differ in scale alone, and one state has all spins up.
  if (!at_0) return *ln_states_at(rows, top) < ln2 / 2 ? Joint::half : Joint::absolute;
  if (const std::optional<double> at_2 = ln_states_at(rows, 2)) {
    const double spins = std::max<double>(options.spins.value_or(0), top);
    const double excess = *at_2 - *at_0 + std::log1p(2 / spins);
    if (std::abs(excess) < ratio_misfit) return Joint::half;
    if (std::abs(excess - ln2) < ratio_misfit) return Joint::absolute;
  }
  throw std::invalid_argument(
      "M has one sign, and the states at M = 0 and 2 do not show why; check --values, and give "
      "--joint half if the other sign is left out, or --joint absolute if each row counts both");
}

void count_from_up_spins(std::vector<LevelRow>& rows, const ForeignOptions& options) {
  const double spins = options.spins ? *options.spins : largest_m(rows);
  for (LevelRow& row : rows) {
    if (*row.m < 0 || *row.m > spins) {
      refuse_line(row.line, fmt::format("{} of {} spins cannot be up; check --joint and --spins",
                                        *row.m, spins));
    }
    row.m = 2 * *row.m - spins;
  }
}

LevelRow sum_level(std::span<const LevelRow> rows, bool symmetric) {
  const auto ln_omega = [](const LevelRow& row) { return row.level.ln_omega; };
  const double peak = ln_omega(*std::ranges::max_element(rows, {}, ln_omega));
  double total = 0;
  for (const LevelRow& row : rows) total += std::exp(ln_omega(row) - peak);
  LevelRow sum{rows.front().line, {.energy = rows.front().level.energy}};
  levels::Level& level = sum.level;
  level.ln_omega = peak + std::log(total);
  level.abs_m = 0;
  level.moments.emplace();
  for (const LevelRow& row : rows) {
    const double share = std::exp(ln_omega(row) - peak) / total;
    *level.abs_m += share * size_of_m(row);
    sum.rounding += share * row.rounding;
    level.ln_omega_error = std::hypot(level.ln_omega_error, share * row.level.ln_omega_error);
    levels::add_scaled(*level.moments, share, levels::moments_of(*row.m));
  }
  for (std::size_t k = 0; k < levels::moment_count; ++k) {
    if (symmetric && levels::moment_list[k].power % 2 == 1) (*level.moments)[k] = 0;
  }
  return sum;
}

std::string_view describe(Joint kind) {
  if (kind == Joint::half) return "the other sign of M is added as its mirror image (--joint half)";
  if (kind == Joint::absolute) return "each row counts both signs of M (--joint absolute)";
  return kind == Joint::up ? "its M is the number of up spins" : "its M has a sign";
}

}  // namespace

bool is_joint(const std::vector<LevelRow>& rows, const ForeignOptions& options) {
  if (options.joint) return true;
  if (rows.empty() ||
      !std::ranges::all_of(rows, [](const LevelRow& row) { return row.m.has_value(); })) {
    return false;
  }
  const auto energy = [](const LevelRow& row) { return row.level.energy; };
  const bool repeats = std::ranges::adjacent_find(rows, {}, energy) != rows.end();
  return all_whole(rows, 1, 0) ? repeats || has_both_signs(rows) : repeats && largest_m(rows) <= 1;
}

void sum_over_m(LevelRows& joint, const ForeignOptions& options) {
  make_totals(joint, options);
  std::vector<LevelRow> rows = std::exchange(joint.rows, {});
  std::ranges::stable_sort(rows, {},
                           [](const LevelRow& row) { return std::pair(row.level.energy, *row.m); });
  refuse_repeats(rows);
  const Joint kind = options.joint ? *options.joint : find_kind(rows, options);
  const bool symmetric = kind == Joint::half || kind == Joint::absolute;
  if (symmetric && has_both_signs(rows)) {
    throw std::invalid_argument("M has both signs, unlike what --joint says; leave the flag out");
  }
  if (kind == Joint::up) count_from_up_spins(rows, options);
  std::set<double> sizes;
  for (LevelRow& row : rows) {
    if (kind == Joint::half && *row.m != 0) row.level.ln_omega += ln2;
    sizes.insert(size_of_m(row));
  }
  joint.magnetizations.assign(sizes.begin(), sizes.end());
  for (auto first = rows.begin(); first != rows.end();) {
    const auto end = std::find_if(first, rows.end(), [&](const LevelRow& row) {
      return row.level.energy != first->level.energy;
    });
    joint.rows.push_back(sum_level({first, end}, symmetric));
    first = end;
  }
  joint.notes.push_back(fmt::format("This is a joint table of E and M, with {} energies; {}.",
                                    joint.rows.size(), describe(kind)));
}

}  // namespace qdos::io
