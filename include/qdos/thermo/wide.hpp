// Real numbers of any magnitude: at N = 20,000 a Tsallis temperature can be 1e-5400.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <compare>
#include <cstdint>
#include <numbers>

namespace qdos::thermo {

/// A finite number with a double's precision and a 64-bit binary exponent.
class Wide {
 public:
  Wide() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): every double is a Wide, without loss.
  Wide(double value) : Wide(value, 0) {}

  /// e^ln. Below -1e15, and so at -∞, it is 0.
  static Wide exp(double ln) {
    if (std::abs(ln) < 700) return std::exp(ln);
    if (ln < -1e15) return {};
    const double exponent = std::floor(ln / std::numbers::ln2);
    return {std::exp(ln - exponent * std::numbers::ln2), static_cast<std::int64_t>(exponent)};
  }
  /// The logarithm of the magnitude; -∞ for 0.
  [[nodiscard]] double ln() const {
    if (std::abs(exponent_) < 1000) return std::log(std::abs(to_double()));
    return std::log(std::abs(mantissa_)) + static_cast<double>(exponent_) * std::numbers::ln2;
  }
  /// 0 or ±∞ past the range of a double.
  [[nodiscard]] double to_double() const { return shifted(mantissa_, exponent_); }

  Wide operator-() const { return {-mantissa_, exponent_}; }
  friend Wide operator+(const Wide& a, const Wide& b) {
    if (a.mantissa_ == 0) return b;
    if (b.mantissa_ == 0) return a;
    const bool swap = a.exponent_ < b.exponent_;
    const Wide& large = swap ? b : a;
    const Wide& small = swap ? a : b;
    return {large.mantissa_ + shifted(small.mantissa_, small.exponent_ - large.exponent_),
            large.exponent_};
  }
  friend Wide operator-(const Wide& a, const Wide& b) { return a + -b; }
  friend Wide operator*(const Wide& a, const Wide& b) {
    return {a.mantissa_ * b.mantissa_, a.exponent_ + b.exponent_};
  }
  friend Wide operator/(const Wide& a, const Wide& b) {
    return {a.mantissa_ / b.mantissa_, a.exponent_ - b.exponent_};
  }
  Wide& operator+=(const Wide& other) { return *this = *this + other; }
  friend bool operator==(const Wide& a, const Wide& b) = default;
  friend std::partial_ordering operator<=>(const Wide& a, const Wide& b) {
    return (a - b).mantissa_ <=> 0.0;
  }
  friend Wide abs(const Wide& a) { return {std::abs(a.mantissa_), a.exponent_}; }
  friend Wide sqrt(const Wide& a) {
    const std::int64_t half = a.exponent_ / 2;
    return {std::sqrt(shifted(a.mantissa_, a.exponent_ - 2 * half)), half};
  }

 private:
  // The library's frexp and ldexp are calls, so the usual cases are done in a double's own bits.
  static constexpr int fraction_bits = 52;
  static constexpr std::int64_t exponent_of_one = 1023;
  static constexpr std::int64_t exponent_mask = 0x7ff;

  Wide(double mantissa, std::int64_t exponent) {
    const auto bits = std::bit_cast<std::int64_t>(mantissa);
    const std::int64_t stored = bits >> fraction_bits & exponent_mask;
    if (stored != 0 && stored != exponent_mask) {
      const std::int64_t carry = stored - (exponent_of_one - 1);
      mantissa_ = std::bit_cast<double>(bits - carry * (std::int64_t{1} << fraction_bits));
      exponent_ = exponent + carry;
      return;
    }
    int carry = 0;
    mantissa_ = std::frexp(mantissa, &carry);
    exponent_ = mantissa == 0 ? 0 : exponent + carry;
  }
  static double shifted(double value, std::int64_t exponent) {
    if (std::abs(exponent) < exponent_of_one)
      return value * std::bit_cast<double>((exponent + exponent_of_one) << fraction_bits);
    return std::ldexp(value, static_cast<int>(std::clamp<std::int64_t>(exponent, -2000, 2000)));
  }

  double mantissa_ = 0;
  std::int64_t exponent_ = 0;
};

}  // namespace qdos::thermo
