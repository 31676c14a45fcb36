// How finely a column of numbers was printed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>
#include <string_view>

#include "io/text/decimal.hpp"

namespace qdos::io {

/// Programs print a fixed number of decimals or of significant digits, and may drop zeros at the
/// end. So a cell is only as coarse as the finest of its column allows in either way.
class ColumnDigits {
 public:
  /// The cell must be a number.
  void add(std::string_view cell) {
    const Decimal number = parse_decimal(cell);
    if (number.zero()) return;
    significant_ = std::max(significant_, written_digits(cell));
    last_place_ = std::min(last_place_, number.exponent);
  }

  /// ln of the most that rounding can have changed a number of the column. In a column of whole
  /// numbers, those that are written out in full are exact.
  [[nodiscard]] double ln_rounding(std::string_view cell) const {
    const bool whole = last_place_ == 0;
    if (whole && mantissa(cell).size() == cell.size())
      return -std::numeric_limits<double>::infinity();
    const Decimal number = parse_decimal(cell);
    std::int64_t place = number.exponent + std::ssize(number.digits) - significant_;
    if (!whole) place = number.zero() ? last_place_ : std::max(place, last_place_);
    return static_cast<double>(place) * std::numbers::ln10 - std::numbers::ln2;
  }

 private:
  /// With its sign, which may take three bytes.
  static std::string_view mantissa(std::string_view cell) {
    constexpr std::string_view digits = "0123456789.";
    return cell.substr(0, cell.find_first_not_of(digits, cell.find_first_of(digits)));
  }
  /// Of a number that is not 0, with the zeros at its end.
  static std::ptrdiff_t written_digits(std::string_view cell) {
    const std::string_view digits = mantissa(cell).substr(cell.find_first_of("123456789"));
    return std::ssize(digits) - std::ranges::count(digits, '.');
  }

  std::ptrdiff_t significant_ = 0;
  std::int64_t last_place_ = 0;  ///< As a power of ten.
};

}  // namespace qdos::io
