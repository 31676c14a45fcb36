#include "io/text/decimal.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <limits>
#include <numbers>

#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_exponent_digits = 9;
constexpr long double ln_ten = std::numbers::ln10_v<long double>;

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Whether the sign was a minus. Word processors write it as U+2212.
bool take_sign(std::string_view& text) {
  return !take(text, "+") && (take(text, "-") || take(text, "\xE2\x88\x92"));
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

/// All that follows the digits. Fortran drops the letter to make room for a third digit.
std::optional<std::int64_t> scan_exponent(std::string_view text, bool after_point) {
  if (text.empty()) return 0;
  if (std::string_view("eEdD").find(text[0]) != std::string_view::npos) {
    text.remove_prefix(1);
  } else if (!after_point || text.size() != 4 || (text[0] != '+' && text[0] != '-')) {
    return std::nullopt;
  }
  const bool negative = take_sign(text);
  if (!all_digits(text) || text.size() > max_exponent_digits) return std::nullopt;
  std::int64_t exponent = 0;
  std::from_chars(text.data(), text.data() + text.size(), exponent);
  return negative ? -exponent : exponent;
}

template <class Integer>
Integer parse_whole(std::string_view text, Integer low, Integer high) {
  const Decimal number = parse_decimal(text);
  if (number.exponent < 0) throw std::invalid_argument(shown(text) + " is not a whole number");
  if (number.exponent <= std::numeric_limits<Integer>::digits10) {
    const std::string digits = (number.negative ? "-0" : "0") + number.digits +
                               std::string(static_cast<std::size_t>(number.exponent), '0');
    Integer value = 0;
    const auto result = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (result.ec == std::errc{} && value >= low && value <= high) return value;
  }
  throw std::invalid_argument(
      fmt::format("{} is out of range: it must be from {} to {}", shown(text), low, high));
}

}  // namespace

std::optional<double> Decimal::value() const {
  const std::string text = fmt::format("{}0{}e{}", negative ? "-" : "", digits, exponent);
  double result = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), result).ec != std::errc{}) {
    return std::nullopt;
  }
  return result;
}

double Decimal::ln() const {
  if (const auto plain = value(); plain && std::isnormal(*plain)) return std::log(std::abs(*plain));
  const auto places = static_cast<std::int64_t>(digits.size()) - 1;
  const long double mantissa = Decimal{false, digits, -places}.value().value();
  return static_cast<double>(std::log(mantissa) + (exponent + places) * ln_ten);
}

std::optional<Decimal> scan_decimal(std::string_view text) {
  text = trim(text);
  const bool negative = take_sign(text);
  std::string digits(take_digits(text));
  const bool point = take(text, ".");
  const std::string_view fraction = take_digits(text);
  digits += fraction;
  const auto exponent = scan_exponent(text, point);
  if (digits.empty() || !exponent) return std::nullopt;
  const std::size_t first = digits.find_first_not_of('0');
  if (first == std::string::npos) return Decimal{};
  const std::size_t end = digits.find_last_not_of('0') + 1;
  return Decimal{negative, digits.substr(first, end - first),
                 *exponent + static_cast<std::int64_t>(digits.size() - end) -
                     static_cast<std::int64_t>(fraction.size())};
}

Decimal parse_decimal(std::string_view text) {
  if (auto number = scan_decimal(text)) return *std::move(number);
  if (trim(text).empty()) throw std::invalid_argument("a number is missing");
  std::string_view hint;
  if (text.find_first_not_of("0123456789+-eEdD.,_' ") == std::string_view::npos &&
      text.find_first_of(",_' ") != std::string_view::npos) {
    hint = "; write one number, with a decimal point, not a comma, and no marks between thousands";
  }
  throw std::invalid_argument(fmt::format("{} is not a finite number{}", shown(text), hint));
}

double parse_number(std::string_view text) {
  if (const auto value = parse_decimal(text).value()) return *value;
  throw std::invalid_argument(shown(text) + " is past the range of 1e-308 to 1e+308");
}

std::int64_t parse_integer(std::string_view text, std::int64_t low, std::int64_t high) {
  return parse_whole(text, low, high);
}

std::uint64_t parse_unsigned(std::string_view text) {
  return parse_whole<std::uint64_t>(text, 0, std::numeric_limits<std::uint64_t>::max());
}

double parse_ln_number(std::string_view text) {
  if (std::string_view inner = trim(text); take(inner, "exp(") && inner.ends_with(')')) {
    return parse_number(inner.substr(0, inner.size() - 1));
  }
  const Decimal number = parse_decimal(text);
  if (number.negative || number.zero()) {
    throw std::invalid_argument(shown(text) + " must be greater than 0");
  }
  return number.ln();
}

std::string ln_number_text(double ln) {
  const long double decade = std::floor(ln / ln_ten);
  const auto mantissa = static_cast<double>(std::exp(ln - decade * ln_ten));
  for (int places = 0; places < std::numeric_limits<double>::max_digits10; ++places) {
    const auto number =
        scan_decimal(fmt::format("{:.{}f}e{:.0f}", mantissa, places, static_cast<double>(decade)));
    if (!number || number->zero() || number->ln() != ln) continue;
    if (const auto plain = number->value(); plain && std::isnormal(*plain)) {
      return fmt::format("{}", *plain);
    }
    return fmt::format("{}{}{}e{:+}", number->digits[0], number->digits.size() > 1 ? "." : "",
                       number->digits.substr(1), number->exponent + std::ssize(number->digits) - 1);
  }
  return fmt::format("exp({})", ln);
}

}  // namespace qdos::io
