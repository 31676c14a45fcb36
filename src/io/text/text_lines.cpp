#include "io/text/text_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "io/text/cells.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_line_length = 1'000'000;
constexpr auto npos = std::string_view::npos;

/// A spreadsheet's mark of a failed formula starts like a comment, but is a bad cell.
bool is_formula_error(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

}  // namespace

std::optional<TextLine> LineScanner::next() {
  while (!text_.empty()) {
    const std::string_view line = text_.substr(0, text_.find('\n'));
    text_.remove_prefix(std::min(line.size() + 1, text_.size()));
    ++number_;
    if (line.size() > max_line_length) {
      refuse_line(number_,
                  fmt::format("is longer than the limit of {} characters", max_line_length));
    }
    const std::size_t first = line.find_first_not_of(cell_padding);
    if (first == npos) continue;
    const std::string_view start = line.substr(first);
    if ((start.find_first_of("#%!@") != 0 || is_formula_error(start)) && !start.starts_with("//")) {
      return TextLine{number_, line};
    }
    const std::string_view mark = start.substr(0, start.find_first_not_of("#%!@/"));
    return TextLine{number_, start.substr(mark.size()), mark};
  }
  return std::nullopt;
}

std::size_t find_comment(std::string_view text) {
  for (std::size_t k = 0; (k = text.find_first_of("#!", k + 1)) != npos;) {
    if ((text[k - 1] == ' ' || text[k - 1] == '\t') && !is_formula_error(text.substr(k))) {
      return k - 1;
    }
  }
  return npos;
}

std::string line_place(int line) { return fmt::format("line {}", line); }

void refuse_line(int line, std::string_view cause) {
  throw std::invalid_argument(fmt::format("{}: {}", line_place(line), cause));
}

void refuse_row_count(std::size_t max_rows) {
  throw std::invalid_argument(fmt::format("has more rows than the limit of {}", max_rows));
}

}  // namespace qdos::io
