#include "model/decimal.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <map>
#include <string>

namespace qdos::model {

Decimal shortest_decimal(double value) {
  std::array<char, 32> text{};  // Such as 1.25e-07, and zeros after it.
  std::to_chars(text.data(), &text.back(), std::abs(value), std::chars_format::scientific);
  Decimal decimal{0, 1};
  const char* next = text.data();
  for (; *next != 'e'; ++next) {
    if (*next == '.') continue;
    decimal.digits = 10 * decimal.digits + (*next - '0');
    --decimal.exponent;
  }
  decimal.exponent += std::atoi(next + 1);
  if (value < 0) decimal.digits = -decimal.digits;
  return decimal;
}

double decimal_sum(std::span<const double> values) {
  using boost::multiprecision::cpp_int;
  std::map<int, cpp_int, std::greater<>> by_exponent;
  for (const double value : values) {
    const Decimal decimal = shortest_decimal(value);
    by_exponent[decimal.exponent] += decimal.digits;
  }
  if (by_exponent.empty()) return 0;
  cpp_int sum = 0;
  int exponent = by_exponent.begin()->first;
  for (const auto& [next, digits] : by_exponent) {
    for (; exponent > next; --exponent) sum *= 10;
    sum += digits;
  }
  // Digit by digit, since cpp_int::str() trips a false warning in GCC 12.
  std::string text = fmt::format("e{}", exponent);
  for (cpp_int rest = abs(sum); rest != 0; rest /= 10) {
    text.insert(text.begin(), static_cast<char>('0' + static_cast<int>(rest % 10)));
  }
  return sum.sign() * std::strtod(text.c_str(), nullptr);
}

double decimal_product(double first, double second) {
  const Decimal left = shortest_decimal(first);
  const Decimal right = shortest_decimal(second);
  const std::string text = fmt::format("{}e{}", static_cast<__int128_t>(left.digits) * right.digits,
                                       left.exponent + right.exponent);
  return std::strtod(text.c_str(), nullptr);
}

}  // namespace qdos::model
