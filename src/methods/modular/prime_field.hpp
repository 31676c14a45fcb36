// Arithmetic modulo a prime below 2^62.
#pragma once

#include <cstdint>
#include <vector>

namespace qdos::methods::modular {

/// Elements are held in Montgomery's form, so that a product needs no division. Zero is 0 in that
/// form, and equal elements have equal words.
class PrimeField {
 public:
  using Element = std::uint64_t;

  explicit PrimeField(std::uint64_t prime);

  [[nodiscard]] Element from(std::uint64_t value) const {
    return static_cast<Element>((static_cast<__uint128_t>(value) << 64) % prime_);
  }
  [[nodiscard]] std::uint64_t value(Element a) const { return multiply(a, 1); }
  [[nodiscard]] Element one() const { return one_; }

  [[nodiscard]] Element subtract(Element a, Element b) const { return lift(a - b); }
  [[nodiscard]] Element add(Element a, Element b) const { return lift(a + b - prime_); }
  [[nodiscard]] Element multiply(Element a, Element b) const {
    const __uint128_t product = static_cast<__uint128_t>(a) * b;
    const std::uint64_t quotient = static_cast<std::uint64_t>(product) * inverse_prime_;
    return subtract(static_cast<Element>(product >> 64),
                    static_cast<Element>(static_cast<__uint128_t>(quotient) * prime_ >> 64));
  }
  [[nodiscard]] Element power(Element base, std::uint64_t exponent) const;
  [[nodiscard]] Element inverse(Element a) const { return power(a, prime_ - 2); }

  /// An element of exactly this order, which must divide prime - 1.
  [[nodiscard]] Element root_of_unity(int order) const;
  /// The coefficients of the polynomial that has these values at the powers of `root`. Their number
  /// is the order of `root`, and a power of two.
  [[nodiscard]] std::vector<Element> interpolate(std::vector<Element> values, Element root) const;

 private:
  /// Adds the prime to a difference that went below zero, without a branch.
  [[nodiscard]] Element lift(std::uint64_t difference) const {
    return difference + (prime_ & (0 - (difference >> 63)));
  }

  std::uint64_t prime_;
  std::uint64_t inverse_prime_;  // Modulo 2^64.
  Element one_;
};

}  // namespace qdos::methods::modular
