#include "methods/modular/whole_numbers.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "methods/modular/prime_field.hpp"

namespace qdos::methods::modular {

double ln_of(const Integer& count) {
  const int shift = std::max(0, static_cast<int>(msb(count)) - 63);
  const auto top = static_cast<long double>(static_cast<std::uint64_t>(count >> shift));
  return static_cast<double>(std::log(top) + shift * std::numbers::ln2_v<long double>);
}

ChineseRemainder::ChineseRemainder(const std::vector<std::uint64_t>& primes) {
  for (const std::uint64_t prime : primes) modulus_ *= prime;
  for (const std::uint64_t prime : primes) {
    const PrimeField field(prime);
    const Integer others = modulus_ / prime;
    const PrimeField::Element remainder = field.from(static_cast<std::uint64_t>(others % prime));
    basis_.push_back(others * field.value(field.inverse(remainder)));
  }
}

}  // namespace qdos::methods::modular
