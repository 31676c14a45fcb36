#include "model/convolution.hpp"

#include <algorithm>
#include <bit>
#include <numbers>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/convolution.cpp"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qdos::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 4>;
using Vector = hn::Vec<Doubles>;
using Root = std::complex<double>;

// Scalable vectors cannot be members, so each complex one is passed as its two parts.

/// (a, b) becomes (a + w b, a - w b).
HWY_INLINE void split(Vector& a_re, Vector& a_im, Vector& b_re, Vector& b_im, Root w) {
  const Doubles d;
  const Vector w_re = hn::Set(d, w.real());
  const Vector w_im = hn::Set(d, w.imag());
  const Vector re = hn::NegMulAdd(b_im, w_im, hn::Mul(b_re, w_re));
  const Vector im = hn::MulAdd(b_re, w_im, hn::Mul(b_im, w_re));
  b_re = hn::Sub(a_re, re);
  b_im = hn::Sub(a_im, im);
  a_re = hn::Add(a_re, re);
  a_im = hn::Add(a_im, im);
}

/// Undoes that, but for a factor of 2.
HWY_INLINE void join(Vector& a_re, Vector& a_im, Vector& b_re, Vector& b_im, Root w) {
  const Doubles d;
  const Vector w_re = hn::Set(d, w.real());
  const Vector w_im = hn::Set(d, w.imag());
  const Vector re = hn::Sub(a_re, b_re);
  const Vector im = hn::Sub(a_im, b_im);
  a_re = hn::Add(a_re, b_re);
  a_im = hn::Add(a_im, b_im);
  b_re = hn::MulAdd(im, w_im, hn::Mul(re, w_re));
  b_im = hn::NegMulAdd(re, w_im, hn::Mul(im, w_re));
}

template <bool Forward>
HWY_INLINE void halves(double* re, double* im, std::size_t half, Root w) {
  const Doubles d;
  for (std::size_t j = 0; j < half; j += hn::Lanes(d)) {
    Vector a_re = hn::LoadU(d, re + j), b_re = hn::LoadU(d, re + j + half);
    Vector a_im = hn::LoadU(d, im + j), b_im = hn::LoadU(d, im + j + half);
    Forward ? split(a_re, a_im, b_re, b_im, w) : join(a_re, a_im, b_re, b_im, w);
    hn::StoreU(a_re, d, re + j), hn::StoreU(b_re, d, re + j + half);
    hn::StoreU(a_im, d, im + j), hn::StoreU(b_im, d, im + j + half);
  }
}

/// Two levels in one pass over the memory.
template <bool Forward>
HWY_INLINE void quarters(double* re, double* im, std::size_t quarter, const Root* roots,
                         std::size_t factor) {
  const Doubles d;
  const Root outer = roots[2 * factor];
  const Root first = roots[4 * factor];
  const Root second = roots[4 * factor + 2];
  for (const double* end = re + quarter; re < end; re += hn::Lanes(d), im += hn::Lanes(d)) {
    Vector r0 = hn::LoadU(d, re), r1 = hn::LoadU(d, re + quarter);
    Vector r2 = hn::LoadU(d, re + 2 * quarter), r3 = hn::LoadU(d, re + 3 * quarter);
    Vector i0 = hn::LoadU(d, im), i1 = hn::LoadU(d, im + quarter);
    Vector i2 = hn::LoadU(d, im + 2 * quarter), i3 = hn::LoadU(d, im + 3 * quarter);
    if constexpr (Forward) {
      split(r0, i0, r2, i2, outer), split(r1, i1, r3, i3, outer);
      split(r0, i0, r1, i1, first), split(r2, i2, r3, i3, second);
    } else {
      join(r0, i0, r1, i1, first), join(r2, i2, r3, i3, second);
      join(r0, i0, r2, i2, outer), join(r1, i1, r3, i3, outer);
    }
    hn::StoreU(r0, d, re), hn::StoreU(r1, d, re + quarter);
    hn::StoreU(r2, d, re + 2 * quarter), hn::StoreU(r3, d, re + 3 * quarter);
    hn::StoreU(i0, d, im), hn::StoreU(i1, d, im + quarter);
    hn::StoreU(i2, d, im + 2 * quarter), hn::StoreU(i3, d, im + 3 * quarter);
  }
}

HWY_INLINE void multiply_leaf(double* re, double* im, const Convolution::Leaf& leaf) {
  const Doubles d;
  const std::array<Root, 4> given{{{re[0], im[0]}, {re[1], im[1]}, {re[2], im[2]}, {re[3], im[3]}}};
  for (std::size_t i = 0; i < 4; i += hn::Lanes(d)) {
    Vector re_re = hn::Zero(d), re_im = re_re, im_re = re_re, im_im = re_re;
#pragma GCC unroll 4
    for (std::size_t j = 0; j < 4; ++j) {
      const Vector k_re = hn::LoadU(d, &leaf.real[3 + i - j]);
      const Vector k_im = hn::LoadU(d, &leaf.imag[3 + i - j]);
      re_re = hn::MulAdd(k_re, hn::Set(d, given[j].real()), re_re);
      re_im = hn::MulAdd(k_re, hn::Set(d, given[j].imag()), re_im);
      im_re = hn::MulAdd(k_im, hn::Set(d, given[j].real()), im_re);
      im_im = hn::MulAdd(k_im, hn::Set(d, given[j].imag()), im_im);
    }
    hn::StoreU(hn::Sub(re_re, im_im), d, re + i);
    hn::StoreU(hn::Add(re_im, im_re), d, im + i);
  }
}

/// Multiplies a polynomial of `size` complex coefficients by the kernel, modulo a factor.
void multiply(double* re, double* im, std::size_t size, const Root* roots, std::size_t factor,
              const Convolution::Leaf* leaves) {
  if (size == 4) return multiply_leaf(re, im, *leaves);
  if (size == 16) {
    quarters<true>(re, im, 4, roots, factor);
    for (std::size_t k = 0; k < 4; ++k) multiply_leaf(re + 4 * k, im + 4 * k, leaves[k]);
    return quarters<false>(re, im, 4, roots, factor);
  }
  const std::size_t parts = std::countr_zero(size) % 2 == 0 ? 4 : 2;
  const std::size_t part = parts == 4 ? size / 4 : size / 2;
  parts == 4 ? quarters<true>(re, im, part, roots, factor)
             : halves<true>(re, im, part, roots[2 * factor]);
  for (std::size_t k = 0; k < parts; ++k) {
    multiply(re + k * part, im + k * part, part, roots, parts * factor + k, leaves + k * part / 4);
  }
  parts == 4 ? quarters<false>(re, im, part, roots, factor)
             : halves<false>(re, im, part, roots[2 * factor]);
}

HWY_INLINE void add_and_subtract(double* values, std::size_t half) {
  const Doubles d;
  for (std::size_t j = 0; j < half; j += hn::Lanes(d)) {
    const Vector a = hn::LoadU(d, values + j);
    const Vector b = hn::LoadU(d, values + j + half);
    hn::StoreU(hn::Add(a, b), d, values + j);
    hn::StoreU(hn::Sub(a, b), d, values + j + half);
  }
}

// x^4m - 1 = (x^2m - 1)(x^2m + 1). Modulo the second factor, the two halves of a real polynomial
// are the two parts of a complex one modulo x^m - i.
void convolve(double* values, std::size_t size, const Convolution::Factors& factors) {
  const Convolution::Leaf* leaves = factors.leaves.data();
  for (std::size_t m = size / 4; m >= 4; leaves += m / 4, m /= 2) {
    add_and_subtract(values, 2 * m);
    multiply(values + 2 * m, values + 3 * m, m, factors.roots.data(), 2, leaves);
  }
  std::array<double, 8> rest{};
  for (std::size_t j = 0; j < 8; ++j) {
    for (std::size_t i = 0; i < 8; ++i) rest[i] += factors.rest[(i - j) % 8] * values[j];
  }
  std::ranges::copy(rest, values);
  for (std::size_t half = 8; half < size; half *= 2) add_and_subtract(values, half);
}

}  // namespace qdos::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qdos::model {

namespace {

using Complex = std::complex<double>;

/// Each is halved along the way, for the factor of 2 that joining leaves.
void add_leaves(std::span<Complex> kernel, std::size_t factor, Convolution::Factors& factors) {
  if (kernel.size() == 4) {
    Convolution::Leaf& leaf = factors.leaves.emplace_back();
    for (std::size_t k = 0; k < 7; ++k) {
      const Complex entry = k < 3 ? kernel[k + 1] * factors.roots[factor] : kernel[k - 3];
      leaf.real[k] = entry.real();
      leaf.imag[k] = entry.imag();
    }
    return;
  }
  const std::size_t half = kernel.size() / 2;
  for (std::size_t j = 0; j < half; ++j) {
    const Complex turned = kernel[j + half] * factors.roots[2 * factor];
    kernel[j + half] = (kernel[j] - turned) / 2.0;
    kernel[j] = (kernel[j] + turned) / 2.0;
  }
  add_leaves(kernel.first(half), 2 * factor, factors);
  add_leaves(kernel.last(half), 2 * factor + 1, factors);
}

}  // namespace

Convolution::Convolution(std::vector<double> kernel) : size_(kernel.size()) {
  std::vector<double> half_turns(size_ / 4);
  for (std::size_t k = 0; k < half_turns.size(); ++k) {
    half_turns[k] = half_turns[k / 2] / 2 + static_cast<double>(k % 2);
    factors_.roots.push_back(std::polar(1.0, std::numbers::pi * half_turns[k]));
  }
  for (std::size_t m = size_ / 4; m >= 4; m /= 2) {
    std::vector<Complex> odd(m);
    for (std::size_t j = 0; j < m; ++j) {
      odd[j] = Complex(kernel[j] - kernel[j + 2 * m], kernel[j + m] - kernel[j + 3 * m]) / 2.0;
    }
    for (std::size_t j = 0; j < 2 * m; ++j) kernel[j] = (kernel[j] + kernel[j + 2 * m]) / 2;
    add_leaves(odd, 2, factors_);
  }
  std::copy_n(kernel.begin(), factors_.rest.size(), factors_.rest.begin());
}

HWY_EXPORT(convolve);

void Convolution::apply(double* values) const {
  HWY_DYNAMIC_DISPATCH(convolve)(values, size_, factors_);
}

}  // namespace qdos::model
#endif
