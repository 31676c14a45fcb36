// Power series of one complex variable, by rising power.
#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <vector>

namespace qdos::thermo::zeros {

using Complex = std::complex<double>;
using Series = std::vector<Complex>;

/// std::abs without its guard against overflow, which costs more than all else here.
inline double magnitude(Complex z) { return std::sqrt(std::norm(z)); }

inline Complex value_at(const Series& series, Complex u) {
  Complex sum = 0;
  for (std::size_t n = series.size(); n-- > 0;) sum = sum * u + series[n];
  return sum;
}

inline Complex slope_at(const Series& series, Complex u) {
  Complex sum = 0;
  for (std::size_t n = series.size(); n-- > 1;) sum = sum * u + static_cast<double>(n) * series[n];
  return sum;
}

/// The most by which the series can differ from its value at `centre` within `radius` of it.
inline double variation(Series series, Complex centre, double radius) {
  double sum = 0;
  double power = 1;
  for (std::size_t k = 0; k < series.size(); ++k, power *= radius) {
    // One more pass of Horner's rule leaves the next coefficient about the centre.
    for (std::size_t n = series.size() - 1; n > k; --n) series[n - 1] += centre * series[n];
    if (k > 0) sum += magnitude(series[k]) * power;
  }
  return sum;
}

}  // namespace qdos::thermo::zeros
