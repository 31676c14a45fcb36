#include "methods/exact/square_counts.hpp"

#include <array>
#include <bit>
#include <boost/multiprecision/miller_rabin.hpp>
#include <numeric>
#include <random>
#include <stdexcept>

#include "methods/modular/prime_field.hpp"
#include "methods/modular/whole_numbers.hpp"

namespace qdos::methods::exact {

namespace {

using modular::Integer;
using modular::PrimeField;
using Element = PrimeField::Element;

constexpr int prime_bits = 61;  // Each prime lies just above this power of two.

/// The number of points at which the polynomial is evaluated.
int point_count(int size) {
  return static_cast<int>(std::bit_ceil(static_cast<unsigned>(size * size)));
}

/// Replaces each `sum` = λ + μ by λ^n + μ^n, where λμ = `product` for all of them.
void raise_roots(const PrimeField& field, std::vector<Element>& sums, Element product, int n) {
  // low = λ^j + μ^j, high is the same at j + 1, and j takes on the bits of n from the top.
  std::vector<Element> low(sums.size(), field.add(field.one(), field.one()));
  std::vector<Element> high = sums;
  Element product_j = field.one();
  for (auto bit = std::bit_floor(static_cast<unsigned>(n)); bit != 0; bit /= 2) {
    const bool set = (n & bit) != 0;
    const bool need_odd = n % (2 * bit) != 0;
    const Element even_product = set ? field.multiply(product_j, product) : product_j;
    const Element twice = field.add(even_product, even_product);
    for (std::size_t k = 0; k < sums.size(); ++k) {
      const Element half = set ? high[k] : low[k];
      if (need_odd) {
        (set ? low : high)[k] =
            field.subtract(field.multiply(low[k], high[k]), field.multiply(sums[k], product_j));
      }
      (set ? high : low)[k] = field.subtract(field.multiply(half, half), twice);
    }
    product_j = field.multiply(product_j, even_product);
  }
  sums = low;
}

/// 2 Σ Ω(4k) x^2k, as four products over the momenta πk/L: odd and even k, of cosh and of sinh.
/// `cosines` holds 2 cos(πk/L) for 0 < k < L; each such k stands for 2L - k as well.
Element twice_partition_sum(const PrimeField& field, Element x,
                            const std::vector<Element>& cosines) {
  const int size = static_cast<int>(cosines.size()) + 1;
  const Element square = field.multiply(x, x);
  const Element diagonal = field.power(field.add(field.one(), square), 2);
  const Element coupling = field.multiply(x, field.subtract(field.one(), square));
  std::vector<Element> traces(cosines.size());
  for (std::size_t k = 0; k < cosines.size(); ++k) {
    traces[k] = field.subtract(diagonal, field.multiply(coupling, cosines[k]));
  }
  raise_roots(field, traces, field.multiply(coupling, coupling), size);

  std::array cosh{field.one(), field.one()};
  std::array sinh = cosh;
  const auto include = [&](int k, Element first, Element second) {
    cosh[k % 2] = field.multiply(cosh[k % 2], field.add(first, second));
    sinh[k % 2] = field.multiply(sinh[k % 2], field.subtract(first, second));
  };
  const Element cross = field.power(coupling, size);
  for (int k = 1; k < size; ++k) include(k, traces[k - 1], field.add(cross, cross));
  const Element below = field.power(field.subtract(field.one(), x), size);
  const Element above = field.power(field.add(field.one(), x), size);
  const Element row = field.power(x, size);
  include(0, below, field.multiply(row, above));
  include(size, above, field.multiply(row, below));
  return field.add(field.add(cosh[0], cosh[1]), field.add(sinh[0], sinh[1]));
}

}  // namespace

int square_prime_count(int size) { return size * size / prime_bits + 1; }

std::vector<std::uint64_t> square_primes(int size) {
  const std::uint64_t stride = 2 * static_cast<std::uint64_t>(std::lcm(size, point_count(size)));
  std::mt19937_64 witnesses(size);
  std::vector<std::uint64_t> primes;
  std::uint64_t candidate = (std::uint64_t{1} << prime_bits) / stride * stride + 1;
  while (std::ssize(primes) < square_prime_count(size)) {
    candidate += stride;
    if (boost::multiprecision::miller_rabin_test(Integer(candidate), 25, witnesses)) {
      primes.push_back(candidate);
    }
  }
  return primes;
}

Residues square_residues(int size, std::uint64_t prime) {
  const PrimeField field(prime);
  const Element momentum = field.root_of_unity(2 * size);
  std::vector<Element> cosines;
  for (int k = 1; k < size; ++k) {
    cosines.push_back(field.add(field.power(momentum, k), field.power(momentum, 2 * size - k)));
  }

  // The two ground states are left out, so that x^2N may wrap around to their place.
  const int points = point_count(size);
  const Element root = field.root_of_unity(2 * points);
  const Element ground = field.from(2);
  const Element half = field.inverse(ground);
  std::vector<Element> values(points);
  Element x = field.one();
  for (Element& value : values) {
    value = field.subtract(field.multiply(half, twice_partition_sum(field, x, cosines)), ground);
    x = field.multiply(x, root);
  }
  values = field.interpolate(values, field.multiply(root, root));

  Residues residues{prime, {2}};
  for (int bin = 1; bin <= size * size; ++bin) {
    residues.counts.push_back(field.value(values[bin % points]));
  }
  return residues;
}

std::vector<LnCount> rebuild_counts(const std::vector<Residues>& residues, int spins) {
  std::vector<std::uint64_t> primes;
  primes.reserve(residues.size());
  for (const Residues& residue : residues) primes.push_back(residue.prime);
  const modular::ChineseRemainder remainder(primes);

  std::vector<LnCount> counts;
  Integer total = 0;
  for (int bin = 0; bin <= spins; ++bin) {
    const Integer count =
        remainder.rebuild([&](std::size_t i) { return residues[i].counts.at(bin); });
    total += count;
    if (count != 0) counts.push_back({bin, modular::ln_of(count)});
  }
  if (total != Integer(1) << spins) {
    throw std::runtime_error("the exact counts of the square lattice do not sum to 2^N");
  }
  return counts;
}

}  // namespace qdos::methods::exact
