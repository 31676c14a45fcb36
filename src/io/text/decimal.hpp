// Decimal numbers of any size, as written.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace qdos::io {

/// ±digits × 10^exponent.
struct Decimal {
  bool negative = false;
  std::string digits;  ///< No zero at either end; none at all for the number 0.
  std::int64_t exponent = 0;

  bool operator==(const Decimal&) const = default;
  [[nodiscard]] bool zero() const { return digits.empty(); }
  /// The nearest double; absent past its range.
  [[nodiscard]] std::optional<double> value() const;
  /// The logarithm of the magnitude, which must not be zero.
  [[nodiscard]] double ln() const;
};

/// Reads `-1.5`, `.5e3`, and Fortran's `1.0D+03` and `1.0+100`. Absent for anything else.
std::optional<Decimal> scan_decimal(std::string_view text);
/// The same, but throws std::invalid_argument with the likely cause.
Decimal parse_decimal(std::string_view text);
/// A whole number that fills 64 bits.
std::uint64_t parse_unsigned(std::string_view text);

/// The shortest text from which parse_ln_number gives back `ln` to the bit.
std::string ln_number_text(double ln);

}  // namespace qdos::io
