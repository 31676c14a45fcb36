#include "io/instances/listing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

// Sums and squares of such couplings stay well inside the range of a double.
constexpr double least_coupling = 1e-100;
constexpr double most_coupling = 1e100;

constexpr std::size_t most_named = 4;

}  // namespace

double parse_coupling(std::string_view text) {
  const double value = parse_number(text);
  if (value == 0) return 0;  // Without the sign of -0.
  if (std::abs(value) < least_coupling || std::abs(value) > most_coupling) {
    throw std::invalid_argument(fmt::format("the size of {} must be from {} to {}", shown(text),
                                            least_coupling, most_coupling));
  }
  return value;
}

double checked_coupling(double value) { return parse_coupling(fmt::format("{}", value)); }

Listed parse_entry(std::string i, std::string j, std::string_view value, int line) {
  const double number = at_place(i == j ? "h" : "J", [&] { return parse_coupling(value); });
  return {std::move(i), std::move(j), number, line};
}

void refuse_bare_loop(const std::string& i, const std::string& j, int line) {
  if (composed(i) != composed(j)) return;
  refuse_line(line, fmt::format("joins {} to itself and gives no value; remove it", shown(i)));
}

int parse_count(std::string_view text, int line) {
  return at_place(line_place(line), [&] {
    return static_cast<int>(parse_integer(text, 0, std::numeric_limits<int>::max()));
  });
}

std::string some_of(const std::vector<std::string>& texts) {
  const std::size_t named = std::min(texts.size(), most_named);
  std::string list;
  for (std::size_t k = 0; k < named; ++k) {
    list.append(k == 0 ? "" : k + 1 == texts.size() ? " and " : ", ").append(shown(texts[k]));
  }
  return named == texts.size() ? list : fmt::format("{} and {} more", list, texts.size() - named);
}

}  // namespace qdos::io
