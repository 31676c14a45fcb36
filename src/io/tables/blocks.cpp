// Finds the tables in a file that holds several, such as one for each iteration.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "io/tables/level_columns.hpp"
#include "io/tables/level_text.hpp"
#include "io/text/cells.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

/// The places of some rows among the lines.
using Places = std::vector<std::size_t>;
/// What no two rows of a table share: E, and in a joint table M.
using Key = std::pair<double, double>;

/// How clearly two rows that follow each other are set apart.
enum class Gap { none, order, empty_line, words };

Gap gap_between(const Lines& lines, std::size_t above, std::size_t below) {
  if (below > above + 1) return Gap::words;
  return lines[below].number > lines[above].number + 1 ? Gap::empty_line : Gap::none;
}

/// The runs of rows that have one width. Stray rows of other widths are in none.
std::vector<Places> find_sections(const Lines& lines, std::size_t first_row) {
  Places places;
  LineList rows;
  for (std::size_t k = first_row; k < lines.size(); ++k) {
    if (!lines[k].surely_row()) continue;
    places.push_back(k);
    rows.push_back(&lines[k]);
  }
  if (rows.empty()) return {{first_row}};
  const char separator = separator_of(rows);
  const auto cells = [&](std::size_t row) { return split_cells(rows[row]->text, separator); };
  std::vector<Places> sections(1);
  std::vector<std::string> first = cells(0);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!as_wide(first, cells(row))) {
      const bool stray_first = sections.back().size() < 2;
      const bool apart = gap_between(lines, places[row - 1], places[row]) != Gap::none;
      const bool goes_on = row + 1 < rows.size() && as_wide(cells(row), cells(row + 1));
      if (!goes_on || !(apart || stray_first)) continue;
      if (stray_first) sections.pop_back();
      first = cells(row);
      sections.emplace_back();
    }
    sections.back().push_back(places[row]);
  }
  return sections;
}

std::vector<Key> find_keys(const Lines& lines, const Places& section, Block block,
                           const ForeignOptions& options) {
  Lines rows;
  for (const std::size_t place : section) rows.push_back(lines[place]);
  block.rows = rows;
  const Sheet table = split_block(block, options).table;
  const LevelColumns columns = locate_columns(table, options);
  std::vector<Key> keys;
  bool whole = true;
  bool neighbours = false;
  for (const TextRow& row : table.rows) {
    const double energy =
        at_place(line_place(row.line), [&] { return parse_number(row.cells[columns.energy]); });
    const double m = columns.m ? number_in_cell(row.cells[*columns.m]).value_or(0) : 0;
    whole = whole && m == std::round(m);
    neighbours = neighbours || (!keys.empty() && keys.back().first == energy);
    keys.emplace_back(energy, m);
  }
  if (!whole && !neighbours && !options.joint) {
    for (Key& key : keys) key.second = 0;  // M is a mean, which differs from block to block.
  }
  return keys;
}

/// Whether two tables that nothing sets apart list mostly the same levels in the same direction, as
/// iterations do.
bool overlap(std::span<const Key> above, std::span<const Key> below) {
  if ((above.front() < above.back()) != (below.front() < below.back())) return false;
  const std::set<Key> known(above.begin(), above.end());
  const auto shared =
      std::ranges::count_if(below, [&](const Key& key) { return known.contains(key); });
  return shared >= 2 && 2 * shared >= std::min(std::ssize(above), std::ssize(below));
}

/// The first row of each table, and then the number of rows. A mere repeated row starts none.
Places find_starts(const Lines& lines, const Places& section, const std::vector<Key>& keys) {
  const bool rising = keys.size() < 2 || keys[0].first <= keys[1].first;
  const auto gap_before = [&](std::size_t row) {
    const bool turns =
        rising ? keys[row].first < keys[row - 1].first : keys[row].first > keys[row - 1].first;
    return std::max(gap_between(lines, section[row - 1], section[row]),
                    turns ? Gap::order : Gap::none);
  };
  Places starts{0};
  std::map<Key, std::size_t> seen;
  for (std::size_t row = 0; row < keys.size(); ++row) {
    const std::size_t before = std::exchange(seen.try_emplace(keys[row], row).first->second, row);
    if (before == row || before < starts.back()) continue;
    // The new table may have begun with levels that the last one lacked.
    std::size_t start = row;
    for (std::size_t earlier = row - 1; earlier > before; --earlier) {
      if (gap_before(earlier) > gap_before(start)) start = earlier;
    }
    starts.push_back(start);
  }
  starts.push_back(keys.size());
  const auto table = [&](std::size_t k) {
    return std::span(keys).subspan(starts[k], starts[k + 1] - starts[k]);
  };
  for (std::size_t k = 1; k + 1 < starts.size(); ++k) {
    // A program that was stopped may have written one row of its last table.
    const bool apart =
        gap_before(starts[k]) >= Gap::empty_line &&
        (table(k).size() > 1 || (k + 2 == starts.size() && table(k)[0] == table(k - 1)[0]));
    if (table(k - 1).size() < 2 || !(apart || overlap(table(k - 1), table(k)))) {
      return {0, keys.size()};
    }
  }
  return starts;
}

/// Past a block's last row, and past what may be damaged rows after it. `next` starts the next one.
std::size_t end_of_block(const Lines& lines, std::size_t last_row, std::size_t next) {
  std::size_t end = last_row + 1;
  for (std::size_t k = end; k < next; ++k) {
    const Census count(lines[k].text);
    const bool follows = k == end && gap_between(lines, k - 1, k) == Gap::none;
    const bool damaged = count.leading_numbers > 0 && (count.words > 1 || next == lines.size());
    if (!lines[k].comment() && damaged && (follows || next == lines.size())) end = k + 1;
  }
  return end;
}

}  // namespace

std::vector<Block> find_blocks(const LevelLines& found, const ForeignOptions& options) {
  const Lines& lines = found.lines;
  const std::vector<Places> sections = find_sections(lines, found.first_row);
  const std::span all(lines);
  const std::size_t preamble = sections.front().front();
  // Its heading starts at `from`, and its rows at `first`.
  const auto block_at = [&](std::size_t from, std::size_t first, std::size_t end) {
    return Block{all.first(preamble),
                 all.subspan(from, first - from),
                 all.subspan(first, end - first),
                 {},
                 true};
  };
  std::vector<std::pair<std::size_t, std::size_t>> ranges;  // The first row and the last.
  for (const Places& section : sections) {
    const std::size_t from = ranges.empty() ? preamble : ranges.back().second + 1;
    Places starts{0, section.size()};
    try {
      const Block block = block_at(from, section.front(), section.back() + 1);
      starts = find_starts(lines, section, find_keys(lines, section, block, options));
    } catch (const std::invalid_argument&) {
      if (sections.size() == 1) throw;  // One of several may be a table of something else.
    }
    for (std::size_t k = 0; k + 1 < starts.size(); ++k) {
      ranges.emplace_back(section[starts[k]], section[starts[k + 1] - 1]);
    }
  }
  if (ranges.size() == 1) return {whole_block(found)};

  std::vector<Block> blocks;
  std::size_t end = preamble;
  for (std::size_t k = 0; k < ranges.size(); ++k) {
    const auto [first, last] = ranges[k];
    const bool at_end = k + 1 == ranges.size();
    const std::size_t from = end;
    end = end_of_block(lines, last, at_end ? lines.size() : ranges[k + 1].first);
    blocks.push_back(block_at(from, first, end));
  }
  blocks.back().below = all.subspan(end);
  return blocks;
}

}  // namespace qdos::io
