// Whole numbers of any size, rebuilt from their residues modulo primes.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <cstdint>
#include <vector>

namespace qdos::methods::modular {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

/// Of a positive number, to the rounding of a double.
double ln_of(const Integer& count);

class ChineseRemainder {
 public:
  /// The primes are distinct and odd, and lie below 2^62.
  explicit ChineseRemainder(const std::vector<std::uint64_t>& primes);

  /// The product of the primes.
  [[nodiscard]] const Integer& modulus() const { return modulus_; }
  /// The number from 0 to below modulus() that is `residue(i)` modulo the prime i.
  [[nodiscard]] Integer rebuild(const auto& residue) const {
    Integer sum = 0;
    for (std::size_t i = 0; i < basis_.size(); ++i) sum += basis_[i] * residue(i);
    return sum % modulus_;
  }

 private:
  Integer modulus_ = 1;
  std::vector<Integer> basis_;  // Each is 1 modulo its prime and 0 modulo the rest.
};

}  // namespace qdos::methods::modular
