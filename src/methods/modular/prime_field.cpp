#include "methods/modular/prime_field.hpp"

#include <stdexcept>
#include <utility>

namespace qdos::methods::modular {

PrimeField::PrimeField(std::uint64_t prime) : prime_(prime), inverse_prime_(prime), one_(from(1)) {
  // Newton's iteration doubles the number of right bits, of which an odd number starts with three.
  for (int bits = 3; bits < 64; bits *= 2) inverse_prime_ *= 2 - prime * inverse_prime_;
}

PrimeField::Element PrimeField::power(Element base, std::uint64_t exponent) const {
  Element result = one_;
  for (; exponent != 0; exponent /= 2) {
    if (exponent % 2 == 1) result = multiply(result, base);
    base = multiply(base, base);
  }
  return result;
}

PrimeField::Element PrimeField::root_of_unity(int order) const {
  if ((prime_ - 1) % order != 0) throw std::runtime_error("saved task has the wrong prime");
  for (std::uint64_t base = 2;; ++base) {
    const Element root = power(from(base), (prime_ - 1) / order);
    bool primitive = true;
    for (int divisor = 2; divisor <= order && primitive; ++divisor) {
      primitive = order % divisor != 0 || power(root, order / divisor) != one_;
    }
    if (primitive) return root;
  }
}

// The inverse fast Fourier transform.
std::vector<PrimeField::Element> PrimeField::interpolate(std::vector<Element> values,
                                                         Element root) const {
  const std::size_t size = values.size();
  for (std::size_t i = 1, reversed = 0; i < size; ++i) {
    std::size_t bit = size / 2;
    for (; (reversed & bit) != 0; bit /= 2) reversed ^= bit;
    reversed ^= bit;
    if (i < reversed) std::swap(values[i], values[reversed]);
  }
  for (std::size_t half = 1; half < size; half *= 2) {
    const Element step = power(inverse(root), size / (2 * half));
    for (std::size_t start = 0; start < size; start += 2 * half) {
      Element twiddle = one_;
      for (std::size_t i = start; i < start + half; ++i) {
        const Element turned = multiply(values[i + half], twiddle);
        values[i + half] = subtract(values[i], turned);
        values[i] = add(values[i], turned);
        twiddle = multiply(twiddle, step);
      }
    }
  }
  const Element scale = inverse(from(size));
  for (Element& coefficient : values) coefficient = multiply(coefficient, scale);
  return values;
}

}  // namespace qdos::methods::modular
