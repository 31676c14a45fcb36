// Cyclic convolution with a fixed kernel, by a fast Fourier transform in vector code.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

namespace qdos::model {

/// A sequence is taken as a polynomial modulo x^n - 1, and that modulus is split into factors down
/// to x^4 - w. So nothing is reordered, which is half the work of a library's transform and its
/// inverse.
///
/// A result is off by less than 2^-47 times the product of the two Euclidean norms. For ±1 spins
/// and couplings that sum to 2^30 that is under 0.01, so that rounding gives the exact integers
/// on every CPU.
class Convolution {
 public:
  static constexpr std::size_t least_size = 16;

  /// The kernel's size is a power of two, and at least least_size.
  explicit Convolution(std::vector<double> kernel);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Replaces values[i] by the sum of kernel[(i - j) mod size()] × values[j].
  void apply(double* values) const;

  /// The kernel modulo x^4 - w. Entry 3 + i - j multiplies coefficient j into coefficient i.
  struct alignas(64) Leaf {
    std::array<double, 8> real;
    std::array<double, 8> imag;
  };
  struct Factors {
    /// The w of each factor x^m - w. Factor k splits into 2k and 2k + 1, and x^m - i is factor 2.
    std::vector<std::complex<double>> roots;
    std::vector<Leaf> leaves;    ///< In the order in which they are met.
    std::array<double, 8> rest;  ///< The kernel modulo x^8 - 1.
  };

 private:
  std::size_t size_;
  Factors factors_{};
};

}  // namespace qdos::model
