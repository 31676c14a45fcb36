#include "methods/exact/binomial_models.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "methods/table_building.hpp"

namespace qdos::methods::exact {

namespace {

/// ln C(n, k) for k up to n/2. The product is kept apart from its power of two, so that rounding
/// does not grow with the size of the logarithm.
std::vector<double> ln_binomials(int n) {
  std::vector<double> logs{0};
  long double mantissa = 1;
  int exponent = 0;
  for (int k = 1; k <= n / 2; ++k) {
    int shift = 0;
    mantissa = std::frexp(mantissa * (n - k + 1) / k, &shift);
    exponent += shift;
    logs.push_back(
        static_cast<double>(std::log(mantissa) + exponent * std::numbers::ln2_v<long double>));
  }
  return logs;
}

/// Of the chain's states with 2k walls. Each domain has one spin for certain, and those cancel. The
/// other N - 2k fall among the domains as in Pólya's urn, so that a product of 2j distinct ones has
/// the mean 1·3···(2j-1) / (2k+1)(2k+3)···(2k+2j-1).
double chain_moment(int spins, int k, int power) {
  const double free = spins - 2 * k;
  // The terms of M^power, by the number of spins that occur in them an odd number of times.
  std::vector<double> terms{1};
  for (int factor = 0; factor < power; ++factor) {
    std::vector<double> next(terms.size() + 1);
    for (int odd = 0; odd <= factor; ++odd) {
      next[odd + 1] += terms[odd] * (free - odd);
      if (odd > 0) next[odd - 1] += terms[odd] * odd;
    }
    terms = std::move(next);
  }
  double sum = 0;
  double product = 1;
  for (int odd = 0; odd <= power; odd += 2) {
    sum += terms[odd] * product;
    product *= (odd + 1.0) / (2 * k + odd + 1);
  }
  return sum;
}

levels::Moments chain_moments(int spins, int k) {
  levels::Moments moments{};
  std::ranges::transform(levels::moment_list, moments.begin(), [&](const levels::Moment& moment) {
    return chain_moment(spins, k, moment.power);
  });
  return moments;
}

/// Of equally many states with M and with -M.
levels::Moments paired_moments(double abs_m) {
  levels::Moments moments{};
  levels::add_scaled(moments, 0.5, levels::moments_of(abs_m));
  levels::add_scaled(moments, 0.5, levels::moments_of(-abs_m));
  return moments;
}

}  // namespace

// Level k has 2k domain walls. Of its states, (N/k) C(n-1, k-1) C(N-n-1, k-1) have n spins down.
// Weighted by N - 2n that sum telescopes: mean |M| = N C(h, k) C(N-1-h, k) / C(N, 2k), h = ⌊N/2⌋.
std::vector<levels::Level> chain_levels(const model::Model& model) {
  const int spins = model.spins();
  const int half = spins / 2;
  const std::vector<double> ln_binomial = ln_binomials(spins);
  std::vector<levels::Level> found;
  found.reserve(half + 1);
  long double abs_m = spins;
  for (int k = 0; k <= half; ++k) {
    if (k > 0) {
      const long double walls = 2.0L * k;
      abs_m *= (half - k + 1.0L) * (spins - half - k) / k / k;
      abs_m *= walls * (walls - 1) / ((spins - walls + 2) * (spins - walls + 1));
    }
    found.push_back({.bin = k,
                     .energy = 4.0 * k,
                     .ln_omega = std::numbers::ln2 + ln_binomial[std::min(2 * k, spins - 2 * k)],
                     .abs_m = static_cast<double>(abs_m),
                     .moments = chain_moments(spins, k)});
  }
  return found;
}

// With n spins against the majority, E = 2n(N - n) and |M| = N - 2n.
std::vector<levels::Level> mean_field_levels(const model::Model& model) {
  const int spins = model.spins();
  const std::vector<double> ln_binomial = ln_binomials(spins);
  const auto energy = [spins](model::Energy n) { return 2 * n * (spins - n); };
  const auto bin_of = [&](int n) { return model.bins().of(energy(n) * model.row()[1]); };

  std::vector<levels::Level> found;
  for (int n = 0; n <= spins / 2;) {
    const int first = n;
    std::vector<levels::Part> parts;
    double total = 0;
    for (long double ratio = 1; n <= spins / 2 && bin_of(n) == bin_of(first); ++n) {
      const auto share = static_cast<double>(2 * n == spins ? ratio : 2 * ratio);
      parts.push_back({static_cast<double>(energy(n)), share, spins - 2.0 * n});
      parts.back().moments = paired_moments(parts.back().abs_m);
      total += share;
      ratio *= (spins - n) / (n + 1.0L);
    }
    found.push_back(level_from_parts(bin_of(first), std::move(parts), true));
    found.back().ln_omega = ln_binomial[first] + std::log(total);
  }
  return found;
}

}  // namespace qdos::methods::exact
