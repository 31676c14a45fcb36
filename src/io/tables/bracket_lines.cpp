// Finds the table in nested lists and maps.
#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "io/tables/bracket_tree.hpp"
#include "io/tables/level_lines.hpp"
#include "io/text/cells.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view openers = "[({";
constexpr std::string_view closers = "])}";

bool is_one_of(std::string_view marks, char letter) { return marks.find(letter) != npos; }

/// `[[0, 2], ...`, `dos = array([...` or `0: 2`, but not `ln g(E)`, `[eV] [-]` or `Lattice (8 x
/// 8)`.
bool opens_data(std::string_view line) {
  const std::size_t colon = line.find(": ");
  if (colon != npos && is_numeric(line.substr(0, colon)) && is_numeric(line.substr(colon + 1)))
    return true;
  const std::size_t open = std::min(line.find_first_of(openers), line.find("<|"));
  if (open == npos) return false;
  std::string_view name = line.substr(0, open);
  name.remove_prefix(name.find_last_of(":=") + 1);
  name.remove_prefix(std::min(name.find_first_not_of(" \t"), name.size()));
  if (name.find_first_of(" \t,;") != npos || is_numeric(name)) return false;
  const std::string_view inner =
      line.substr(std::min(line.find_first_not_of("[({<| \t+-.", open), line.size()));
  const bool nested = open + 1 < line.size() && is_one_of(openers, line[open + 1]);
  return nested || inner.empty() || is_digit(inner[0]) || is_one_of("\"'#", inner[0]) ||
         line[open] == '{' || inner.starts_with("np.") || inner.starts_with("array(");
}

/// As the last line of data in brackets does, and a row such as `4 0.69(2)` does not.
bool closes_data(std::string_view line) {
  const std::size_t last = line.find_last_not_of(" \t,;");
  if (last == npos || !(is_one_of(closers, line[last]) || line[last] == '>')) return false;
  const auto count = [&](std::string_view marks) {
    return std::ranges::count_if(line, [&](char letter) { return is_one_of(marks, letter); });
  };
  return count(closers) > count(openers) || !Census(line).row();
}

struct Start {
  std::size_t offset = 0;
  int line = 0;
};

/// Of the line on which the brackets open. No plain row may stand above it.
std::optional<Start> find_start(std::string_view text) {
  std::optional<Start> start;
  bool plain_rows = false;
  std::string_view last;
  int number = 1;
  for (std::size_t offset = 0; offset < text.size(); ++number) {
    const std::string_view whole = text.substr(offset, text.find('\n', offset) - offset);
    const std::string_view line = trim(whole.substr(0, whole.find(" #")));
    if (!line.empty() && !is_one_of("#%!@", line[0]) && !line.starts_with("//") &&
        !line.starts_with("(*")) {
      if (!start && opens_data(line)) start = {offset, number};
      // The start of a line tells, and the whole of it may be the whole file.
      constexpr std::size_t telling_length = 10'000;
      plain_rows = plain_rows || Census(line.substr(0, telling_length)).row();
      if (plain_rows && !start) return std::nullopt;
      last = line;
    }
    offset += whole.size() + 1;
  }
  return plain_rows && !closes_data(last) ? std::nullopt : start;
}

bool is_named(const Bracketed& item) { return item.key.size() == 1 && !is_numeric(item.key[0]); }
bool is_numbered(const Bracketed& item) { return !item.key.empty() && !is_named(item); }
bool is_flat(const Bracketed& item) { return std::ranges::none_of(item.items, &Bracketed::group); }

/// A map from 0, 1, 2 and so on, as pandas writes a column.
bool is_indexed(const Bracketed& item) {
  std::size_t index = 0;
  return item.group && is_flat(item) && std::ranges::all_of(item.items, [&](const Bracketed& cell) {
           return cell.key == Cells{std::to_string(index++)};
         });
}

bool is_list(const Bracketed& item) {
  const auto keyless = [](const Bracketed& cell) { return cell.key.empty(); };
  return item.group && is_flat(item) && std::ranges::all_of(item.items, keyless);
}

/// `0: 2`, `[0, 2]`, `{"E": 0, "g": 2}` or `((0, 4), 1)`.
bool is_row(const Bracketed& item) {
  const auto is_cell = [](const Bracketed& cell) { return !cell.group && !is_numbered(cell); };
  return !item.group || (std::ranges::any_of(item.items, is_cell) &&
                         std::ranges::all_of(item.items, [&](const Bracketed& part) {
                           return is_cell(part) || (is_list(part) && part.key.empty());
                         }));
}

void append_words(const Bracketed& item, Cells& cells) {
  if (!item.group) cells.push_back(item.word);
  for (const Bracketed& part : item.items) append_words(part, cells);
}

/// The width of the rows of a list such as `[0 2; 4 12]`, or else 1.
std::size_t matrix_width(const std::vector<Bracketed>& items) {
  std::size_t width = 1;
  while (width < items.size() && !items[width].starts_row) ++width;
  if (width == items.size() || items.size() % width != 0) return 1;
  for (std::size_t k = 1; k < items.size(); ++k) {
    if (items[k].starts_row != (k % width == 0)) return 1;
  }
  return width;
}

class Writer {
 public:
  /// `keys` are those of the maps around the group, and come first in each row.
  void write(const Bracketed& group, const Cells& keys) {
    std::vector<const Bracketed*> parts;
    const bool named = std::ranges::any_of(group.items, is_named);
    for (const Bracketed& item : group.items) {
      if (named && !item.group) {
        set_aside(item);
      } else {
        parts.push_back(&item);
      }
    }
    const auto all = [&](bool (*test)(const Bracketed&)) {
      return std::ranges::all_of(parts, [&](const Bracketed* part) { return test(*part); });
    };
    if (is_list(group)) {
      write_list(group, keys);
    } else if (parts.size() > 1 && (all(is_indexed) || (all(is_named) && all(is_list)))) {
      write_columns(parts);
    } else {
      for (const Bracketed* part : parts) write_part(*part, keys, parts.size() == 1);
    }
  }

  /// The settings go above the rows.
  void append_to(Lines& lines) {
    std::ranges::move(settings_, std::back_inserter(lines));
    std::ranges::move(rows_, std::back_inserter(lines));
  }

 private:
  void write_part(const Bracketed& part, Cells keys, bool alone) {
    if (is_numbered(part)) keys.insert(keys.end(), part.key.begin(), part.key.end());
    if (!alone && is_named(part) && is_row(part) && matrix_width(part.items) == 1) {
      set_aside(part);
    } else if (part.group && (alone || is_named(part) || !is_row(part))) {
      rows_.push_back({part.line, "", "#"});  // A block may start here.
      write(part, keys);
    } else {
      write_record_names(part);
      append_words(part, keys);
      add(part.line, keys);
    }
  }

  void write_record_names(const Bracketed& row) {
    if (!row.group || !std::ranges::all_of(row.items, is_named)) return;
    Cells names;
    for (const Bracketed& cell : row.items) names.push_back(cell.key[0]);
    if (names == record_names_) return;
    if (!record_names_.empty()) {
      refuse_line(row.line, "a record has other names than the first, or another order");
    }
    record_names_ = names;
    add(row.line, names);
  }

  void write_list(const Bracketed& list, const Cells& keys) {
    const std::size_t width = matrix_width(list.items);
    for (std::size_t k = 0; k < list.items.size(); k += width) {
      Cells cells = keys;
      for (std::size_t j = k; j < k + width; ++j) cells.push_back(list.items[j].word);
      add(list.items[k].line, cells);
    }
  }

  void write_columns(const std::vector<const Bracketed*>& columns) {
    const std::size_t length = columns[0]->items.size();
    Cells names;
    for (const Bracketed* column : columns) {
      if (is_named(*column)) names.push_back(column->key[0]);
      if (column->items.size() == length) continue;
      refuse_line(column->line, fmt::format("a list has {} values where the first has {}",
                                            column->items.size(), length));
    }
    if (names.size() == columns.size()) add(columns[0]->line, names);
    for (std::size_t k = 0; k < length; ++k) {
      Cells cells;
      int line = columns[1]->items[k].line;
      for (const Bracketed* column : columns) {
        const Bracketed& cell = column->items[k];
        cells.push_back(cell.word);
        if (!is_numeric(cell.word) && !is_no_value(cell.word)) line = cell.line;
      }
      add(line, cells);
    }
  }

  void set_aside(const Bracketed& item) {
    Cells words = item.key;
    append_words(item, words);
    std::string text;
    for (const std::string& word : words) text += (text.empty() ? "" : " ") + word;
    if (!is_named(item)) {
      refuse_line(item.line, shown(text) + " has no place in the table; remove it");
    }
    settings_.push_back({item.line, text.insert(item.key[0].size(), " =")});
  }

  void add(int line, const Cells& cells) {
    // Such a row would pass for a key and its value.
    if (std::ranges::any_of(cells, is_numeric) && !is_numeric(cells[0])) {
      refuse_line(line, shown(cells[0]) + " is not a finite number");
    }
    if (rows_.size() > 2 * max_level_rows) refuse_row_count(max_level_rows);
    rows_.push_back({line, joined_cells(cells, blanks)});
  }

  Lines settings_;
  Lines rows_;
  Cells record_names_;
};

}  // namespace

std::optional<Lines> lines_from_brackets(std::string_view text) {
  const std::optional<Start> start = find_start(text);
  if (!start) return std::nullopt;
  Lines lines = read_lines(text.substr(0, start->offset), max_level_rows);
  Writer writer;
  writer.write(parse_brackets(text.substr(start->offset), start->line), {});
  writer.append_to(lines);
  return lines;
}

}  // namespace qdos::io
