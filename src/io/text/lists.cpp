#include "io/text/lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/decimal.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

void check_length(double length) {
  if (length > max_list_length) {
    throw std::invalid_argument(fmt::format("a list has at most {} values", max_list_length));
  }
}

void append_range(std::string_view text, std::vector<std::string>& values) {
  const auto parts = split(text, ':');
  if (parts.size() != 3) {
    throw std::invalid_argument(shown(text) + " is not a range; write FIRST:LAST:STEP");
  }
  const double first = parse_number(parts[0]);
  const double step = parse_number(parts[2]);
  const double span = parse_number(parts[1]) - first;
  if (step == 0 || span / step < 0) {
    throw std::invalid_argument("the step of " + shown(text) +
                                " does not lead to its end; write FIRST:LAST:STEP");
  }
  constexpr double rounding_allowance = 1e-6;
  const double count = std::floor(span / step + rounding_allowance) + 1;
  check_length(static_cast<double>(values.size()) + count);
  const auto exponent =
      std::min(parse_decimal(parts[0]).exponent, parse_decimal(parts[2]).exponent);
  const auto places = static_cast<int>(std::clamp<std::int64_t>(-exponent, 0, 340));
  for (int k = 0; k < count; ++k) {
    values.push_back(fmt::format("{:.{}f}", first + k * step, places));
  }
}

std::vector<double> parse_each(std::string_view text, double (*parse)(std::string_view)) {
  refuse_decimal_commas(text);
  std::vector<double> values;
  for (const std::string& item : expand_list(text)) values.push_back(parse(item));
  return values;
}

}  // namespace

std::vector<std::string> expand_list(std::string_view text) {
  std::vector<std::string> values;
  for (const std::string_view item : split(text, ',')) {
    if (item.find(':') == std::string_view::npos) {
      values.emplace_back(item);
    } else {
      append_range(item, values);
    }
    check_length(static_cast<double>(values.size()));
  }
  return values;
}

void refuse_decimal_commas(std::string_view list) {
  const auto items = split(list, ',');
  const bool spaced = list.find(", ") != std::string_view::npos;
  for (std::size_t k = 0; k + 1 < items.size(); ++k) {
    const std::string_view left = items[k];
    const std::string_view right = items[k + 1];
    if (!all_digits(left) || !all_digits(right)) continue;
    const bool touching = left.data() + left.size() + 1 == right.data();
    if (touching && (spaced || left == "0" || right.starts_with('0'))) {
      throw std::invalid_argument(fmt::format(
          "{} looks like a decimal comma; write {} for one value, or {} for two",
          shown(fmt::format("{},{}", left, right)), shown(fmt::format("{}.{}", left, right)),
          shown(fmt::format("{}, {}", left, right))));
    }
  }
}

std::vector<double> parse_list(std::string_view text) { return parse_each(text, parse_number); }

std::vector<double> parse_ln_list(std::string_view text) {
  return parse_each(text, parse_ln_number);
}

}  // namespace qdos::io
