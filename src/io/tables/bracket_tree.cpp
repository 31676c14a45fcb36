#include "io/tables/bracket_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "io/text/cells.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"

namespace qdos::io {
namespace {

constexpr int max_depth = 16;
/// The longest table in three columns; each item takes about 100 bytes.
constexpr std::size_t max_items = 8'000'000;

struct Pair {
  std::string_view open;
  std::string_view close;
};
constexpr std::array pairs{Pair{"[", "]"}, Pair{"(", ")"}, Pair{"{", "}"}, Pair{"<|", "|>"}};
constexpr auto arrows = std::to_array<std::string_view>({":=", "=>", "->", ":", "="});

/// Mathematica writes 1.5`20.*^30 for 1.5e30, and each language has its word for no value.
std::string in_plain_spelling(const std::string& word) {
  if (word == "null" || word == "None" || word == "missing") return "nan";
  if (std::ranges::none_of(word, is_digit)) return word;
  const std::size_t power = word.find("*^");
  std::string plain = word.substr(0, std::min(word.find('`'), power));
  if (power != std::string::npos) plain.append(1, 'e').append(word, power + 2);
  return plain;
}

class Parser {
 public:
  Parser(std::string_view text, int line) : rest_(text), line_(line) {}

  /// Up to the bracket that closes `pair`, or without one to the end of the text.
  Bracketed group(const Pair* pair, int depth) {
    Bracketed whole{.line = line_, .group = true};
    if (depth > max_depth) {
      refuse_line(line_, fmt::format("brackets nest deeper than the limit of {}", max_depth));
    }
    while (true) {
      const bool starts_row = skip_separators();
      if (pair == nullptr ? rest_.empty() : take(pair->close)) return whole;
      if (rest_.empty()) {
        refuse_line(whole.line,
                    fmt::format("'{}' is never closed; the file may be cut off", pair->open));
      }
      whole.items.push_back(keyed_item(depth));
      whole.items.back().starts_row = starts_row;
    }
  }

 private:
  bool take(std::string_view mark) {
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(mark.size());
    return true;
  }

  void skip(std::size_t count) {
    const std::string_view skipped = rest_.substr(0, count);
    line_ += static_cast<int>(std::ranges::count(skipped, '\n'));
    rest_.remove_prefix(skipped.size());
  }

  /// And comments.
  void skip_blanks() {
    while (true) {
      skip(rest_.find_first_not_of(" \t\n"));
      if (rest_.starts_with('#') || rest_.starts_with('%') || rest_.starts_with("//")) {
        skip(rest_.find('\n'));
      } else if (rest_.starts_with("(*")) {
        const std::size_t end = rest_.find("*)");
        if (end == std::string_view::npos) refuse_line(line_, "'(*' is never closed");
        skip(end + 2);
      } else {
        return;
      }
    }
  }

  /// Whether they end a row.
  bool skip_separators() {
    const int before = line_;
    skip_blanks();
    const bool comma = take(",");
    const bool semicolon = !comma && take(";");
    skip_blanks();
    if (rest_.starts_with(',')) refuse_line(line_, "a value is missing before a comma");
    return semicolon || (!comma && line_ > before);
  }

  Bracketed keyed_item(int depth) {
    Bracketed first = item(depth);
    skip(rest_.find_first_not_of(" \t"));
    if (std::ranges::none_of(arrows, [&](std::string_view arrow) { return take(arrow); })) {
      return first;
    }
    skip_blanks();
    Bracketed value = item(depth);
    if (!first.group) value.key.push_back(std::move(first.word));
    for (Bracketed& part : first.items) {
      if (part.group) refuse_line(part.line, "a key must be a name, or one or more numbers");
      value.key.push_back(std::move(part.word));
    }
    return value;
  }

  Bracketed item(int depth) {
    if (++items_ > max_items) {
      refuse_line(line_, fmt::format("brackets hold more than the limit of {} items", max_items));
    }
    if (auto inner = opened_group(depth)) return *std::move(inner);
    const int line = line_;
    const bool quoted = rest_.starts_with('"') || rest_.starts_with('\'');
    const std::string word = quoted ? quotation() : bare_word();
    if (!quoted && !is_numeric(word)) {
      if (auto call = opened_group(depth)) {
        const bool one_value = call->items.size() == 1 && call->items[0].key.empty();
        return one_value ? std::move(call->items[0]) : *std::move(call);
      }
    }
    return {.line = line, .word = in_plain_spelling(word)};
  }

  std::optional<Bracketed> opened_group(int depth) {
    for (const Pair& pair : pairs) {
      if (take(pair.open)) return group(&pair, depth + 1);
    }
    return std::nullopt;
  }

  std::string quotation() {
    const std::size_t end = rest_.find(rest_[0], 1);
    const std::string_view inner = rest_.substr(1, end - 1);
    if (end == std::string_view::npos || inner.find('\n') != std::string_view::npos) {
      refuse_line(line_, "a quotation mark is never closed");
    }
    skip(end + 1);
    return std::string(inner);
  }

  std::string bare_word() {
    constexpr std::string_view ends = " \t\n,;:=[](){}|\"'";
    std::string word;
    while (!rest_.empty() && ends.find(rest_[0]) == std::string_view::npos &&
           !rest_.starts_with("->")) {
      if (rest_.starts_with("\\\n")) {  // Mathematica breaks long numbers so.
        skip(rest_.find_first_not_of(' ', 2));
      } else {
        word += rest_[0];
        rest_.remove_prefix(1);
      }
    }
    if (word.empty()) {
      refuse_line(line_, rest_.empty() ? "a value is missing at the end"
                                       : shown(rest_.substr(0, 1)) +
                                             " is out of place; check that the brackets match");
    }
    if (word == "...") {
      refuse_line(line_,
                  "'...' stands for values that were not printed; save them all, as "
                  "numpy.savetxt does");
    }
    return word;
  }

  std::string_view rest_;
  int line_;
  std::size_t items_ = 0;
};

}  // namespace

Bracketed parse_brackets(std::string_view text, int first_line) {
  return Parser(text, first_line).group(nullptr, 0);
}

}  // namespace qdos::io
