#include "model/decimal.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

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

}  // namespace qdos::model
