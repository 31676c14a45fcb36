#include "io/text/lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

namespace qdos::io {
namespace {

constexpr std::size_t max_line_length = 1'000'000;
constexpr auto npos = std::string_view::npos;

/// A spreadsheet's mark of a failed formula starts like a comment, but is a bad cell.
bool is_formula_error(std::string_view text) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

/// A comment starts at a blank before '#' or '!', unless that stands in braces.
std::string_view without_comment(std::string_view text) {
  const std::size_t last_brace = text.rfind('}');
  for (std::size_t k = 0; (k = text.find_first_of("#!{", k + 1)) != npos;) {
    if (text[k] == '{') {
      if (last_brace != npos) k = std::max(k, last_brace);
    } else if ((text[k - 1] == ' ' || text[k - 1] == '\t') && !is_formula_error(text.substr(k))) {
      return text.substr(0, k - 1);
    }
  }
  return text;
}

}  // namespace

std::optional<Line> LineReader::next() {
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
      return Line{number_, std::string(without_comment(line))};
    }
    const std::string_view mark = start.substr(0, start.find_first_not_of("#%!@/"));
    return Line{number_, std::string(start.substr(mark.size())), mark};
  }
  return std::nullopt;
}

Lines read_lines(std::string_view text, std::size_t max_rows) {
  Lines lines;
  for (LineReader reader(text); std::optional<Line> line = reader.next();) {
    // Titles and comments may take as many lines again.
    if (lines.size() > 2 * max_rows) refuse_row_count(max_rows);
    lines.push_back(std::move(*line));
  }
  return lines;
}

LineList uncommented(LineSpan lines) {
  LineList list;
  for (const Line& line : lines) {
    if (!line.comment()) list.push_back(&line);
  }
  return list;
}

std::string line_place(int line) { return fmt::format("line {}", line); }

void refuse_line(int line, std::string_view cause) {
  throw std::invalid_argument(fmt::format("{}: {}", line_place(line), cause));
}

void refuse_row_count(std::size_t max_rows) {
  throw std::invalid_argument(fmt::format("has more rows than the limit of {}", max_rows));
}

}  // namespace qdos::io
