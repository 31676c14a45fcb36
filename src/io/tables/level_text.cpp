#include "io/tables/level_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/cells.hpp"
#include "io/text/choices.hpp"
#include "io/text/decimal.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

/// A note quotes no more lines than this.
constexpr std::size_t most_quoted = 4;

std::optional<std::string> describe_skipped(Lines skipped, LineSpan below) {
  for (const Line* line : uncommented(below)) skipped.push_back(*line);
  if (skipped.empty()) return std::nullopt;
  std::string text = "Skipped, as no part of the table:";
  for (std::size_t k = 0; k < std::min(skipped.size(), most_quoted); ++k) {
    text += fmt::format("{} line {} {}", k == 0 ? "" : ",", skipped[k].number,
                        shown(trim(skipped[k].text)));
  }
  if (skipped.size() > most_quoted) {
    text += fmt::format(", and {} more up to line {}", skipped.size() - most_quoted,
                        skipped.back().number);
  }
  return text + ".";
}

/// `N` is left out, since it is as often a side or a number of steps.
std::optional<std::string> contradicts_spins(LineSpan above, int spins) {
  constexpr Words<8> keys{"spins", "nspins", "n_spins", "num_spins",
                          "sites", "nsites", "n_sites", "num_sites"};
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    std::string text = lower(line->text);
    std::ranges::replace_if(
        text, [](char mark) { return std::string_view("=:,;|").find(mark) != std::string::npos; },
        ' ');
    const Cells words = split_cells(text, blanks);
    for (std::size_t k = 0; k + 1 < words.size(); ++k) {
      if (std::ranges::count(keys, words[k]) == 0 || !all_digits(words[k + 1])) continue;
      // In "64 spins, 100 sweeps" the number comes first.
      if (all_digits(words[0]) || (k > 0 && words[k - 1] == std::to_string(spins))) continue;
      if (parse_decimal(words[k + 1]).value() == spins) return std::nullopt;
      return fmt::format("line {} says {}, but --spins is {}", line->number,
                         shown(trim(line->text)), spins);
    }
  }
  return std::nullopt;
}

}  // namespace

Block whole_block(const LevelLines& found) {
  const LineSpan lines = found.lines;
  return {lines.first(found.first_row), {}, lines.subspan(found.first_row)};
}

LevelText split_block(const Block& block, const ForeignOptions& options) {
  Lines above(block.preamble.begin(), block.preamble.end());
  above.insert(above.end(), block.heading.begin(), block.heading.end());
  for (Line& line : above) {
    const Census count(line.text);  // Of an iteration's number.
    if (block.one_of_many && count.words == 1 && count.numbers == 1) line.mark = "#";
  }
  LevelText text{read_sheet(above, block.rows, level_format(options))};
  if (auto note = describe_skipped(text.table.titles, block.below)) {
    text.notes.push_back(*std::move(note));
  }
  if (auto warning = options.spins ? contradicts_spins(above, *options.spins) : std::nullopt) {
    text.warnings.push_back(*std::move(warning));
  }
  return text;
}

}  // namespace qdos::io
