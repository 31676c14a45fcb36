#include "qdos/io/foreign_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/tables/level_text.hpp"
#include "io/tables/table_checks.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_mebibytes = 256;
/// No sampling error puts a level this far below one state.
constexpr double least_ln_omega = -20;
/// A smaller closure changes no result in its first three digits.
constexpr double notable_closure = 1e-3;

void append(std::vector<std::string>& lines, const std::vector<std::string>& more) {
  lines.insert(lines.end(), more.begin(), more.end());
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

ForeignTable normalised_table(const LevelRows& read, const LevelColumns& columns,
                              const ForeignOptions& options) {
  ForeignTable result;
  result.table.finished = !columns.unfinished;
  result.digits.energy = read.energy_rounding;
  const bool has_abs_m = std::ranges::all_of(
      read.rows, [](const LevelRow& row) { return row.level.abs_m.has_value(); });
  for (const LevelRow& row : read.rows) {
    levels::Level& level = result.table.levels.emplace_back(row.level);
    if (!columns.bin) level.bin = std::ssize(result.table.levels) - 1;
    if (!has_abs_m) level.abs_m.reset();
    result.digits.ln_omega.push_back(row.rounding);
  }
  normalise(result.table, options);
  if (columns.unfinished) levels::withhold_errors(result.table);
  return result;
}

void refuse_empty_levels(const levels::LevelTable& table, const LevelRows& read,
                         const std::optional<Doubt>& doubt) {
  for (std::size_t k = 0; k < table.levels.size(); ++k) {
    if (table.levels[k].ln_omega >= least_ln_omega) continue;
    refuse_line(
        read.rows[k].line,
        fmt::format("once normalised, this level has e^{:.6g} states; {}", table.levels[k].ln_omega,
                    doubt ? doubt->cause
                          : "check --values and the normalisation, or give --unvisited "
                            "if it was never visited"));
  }
}

ForeignTable read_block(const Block& block, const ForeignOptions& options) {
  const LevelText text = split_block(block, options);
  const LevelColumns columns = find_level_columns(text.table, options);
  const bool from_run = columns.bin.has_value();
  const bool scaled = options.ln_ground_states || options.spins;
  const LevelRows read = read_level_rows(text.table, columns, options);
  if (!from_run && !scaled && !options.any_scale) {
    throw std::invalid_argument(
        "Tsallis results depend on how the table is normalised; give --ground-states G (the number "
        "of states in the lowest level) or --spins N (all levels sum to 2^N)");
  }
  ForeignTable result = normalised_table(read, columns, options);
  const std::optional<Doubt> doubt =
      from_run && !scaled ? std::nullopt : check_density(read, text.table, columns, options);
  if (scaled || from_run) refuse_empty_levels(result.table, read, doubt);

  result.warnings = text.warnings;
  if (doubt) result.warnings.push_back(doubt->symptom + "; " + doubt->cause);
  result.notes = text.notes;
  append(result.notes, read.notes);
  if (options.ln_ground_states && read.left_out) {
    result.notes.push_back(
        fmt::format("The ground states are at E = {}.", read.rows[0].level.energy));
  }
  if (const auto& closure = result.table.closure;
      closure && !doubt && std::abs(closure->misfit) > notable_closure) {
    result.notes.push_back(
        fmt::format("The closure, ln(sum of Omega) - N ln 2, is {:+.2g}.", closure->misfit));
  }
  if (from_run) {
    result.notes.emplace_back(
        "A dos.csv has no correlated errors and no energies inside bins; the run's dos.h5 has "
        "both.");
    return result;
  }
  append(result.warnings, check_columns(read, text.table, columns, options));
  if (auto warning = check_moments(read, columns, options.spins)) {
    result.warnings.push_back(*std::move(warning));
    for (levels::Level& level : result.table.levels) level.moments.reset();
  }
  if (auto note = describe_unused(read, text.table, columns, options)) {
    result.notes.push_back(*std::move(note));
  }
  return result;
}

/// A file is one table if it can be read as one, whatever stands between its rows.
ForeignTable read_only_block(const LevelLines& found, const ForeignOptions& options) {
  try {
    return read_block(whole_block(found), options);
  } catch (const std::invalid_argument&) {
    const std::vector<Block> blocks = find_blocks(found, options);
    if (blocks.size() == 1) throw;
    refuse_line(blocks[1].rows.front().number,
                fmt::format("a second table starts here; pick one of the file's {0} with "
                            "--block, from --block 1 to --block {0}, or --block last",
                            blocks.size()));
  }
}

ForeignTable read_chosen_block(const LevelLines& found, const ForeignOptions& options) {
  const std::vector<Block> blocks = find_blocks(found, options);
  const std::ptrdiff_t count = std::ssize(blocks);
  const std::ptrdiff_t number = *options.block < 0 ? count + 1 + *options.block : *options.block;
  if (number < 1 || number > count) {
    if (count == 1) read_block(blocks[0], options);  // A fault in the file may hide its blocks.
    throw std::invalid_argument(fmt::format("--block {} is not in the file, which holds {} table{}",
                                            *options.block, count, count == 1 ? "" : "s"));
  }
  const Block& block = blocks[number - 1];
  ForeignTable result = read_block(block, options);
  if (count > 1) {
    result.notes.insert(result.notes.begin(),
                        fmt::format("Block {} of {} is on lines {} to {}.", number, count,
                                    block.rows.front().number, block.rows.back().number));
  }
  return result;
}

}  // namespace

int parse_block(std::string_view text) {
  if (lower(trim(text)) == "last") return -1;
  if (!all_digits(trim(text))) {
    throw std::invalid_argument(shown(text) + " is neither a number from 1 nor the word last");
  }
  return static_cast<int>(parse_integer(text, 1, max_level_rows));
}

double parse_ground_states(std::string_view text) {
  const double ln = parse_ln_number(text);
  if (ln < least_ln_omega || ln > max_ln_omega) {
    throw std::invalid_argument(fmt::format("{} is not from exp({:g}) to exp({:g})", shown(text),
                                            least_ln_omega, max_ln_omega));
  }
  return ln;
}

ForeignTable parse_foreign_table(std::string_view text, const ForeignOptions& options) {
  const LevelLines found = find_level_lines(text, options);
  ForeignTable result =
      options.block ? read_chosen_block(found, options) : read_only_block(found, options);
  result.notes.insert(result.notes.begin(), found.notes.begin(), found.notes.end());
  return result;
}

ForeignTable read_foreign_table(const std::filesystem::path& file, const ForeignOptions& options) {
  const std::string text = read_text(file, max_mebibytes);
  return at_place(file.string(), [&] { return parse_foreign_table(text, options); });
}

}  // namespace qdos::io
