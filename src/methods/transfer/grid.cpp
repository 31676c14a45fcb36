#include "methods/transfer/grid.hpp"

#include <bit>
#include <numeric>

namespace qdos::methods::transfer {
namespace {

// The root needs up to some 50 bytes for each, and a few seconds for all.
constexpr std::size_t max_residues = 1 << 24;

/// The least odd number from `least` on that has small factors only, for a quick transform.
std::size_t smooth_order(std::size_t least) {
  for (std::size_t order = least | 1U;; order += 2) {
    std::size_t rest = order;
    for (const std::size_t factor : {3, 5, 7, 11, 13}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return order;
  }
}

bool is_prime(std::uint32_t odd) {
  for (std::uint32_t divisor = 3; divisor * divisor <= odd; divisor += 2) {
    if (odd % divisor == 0) return false;
  }
  return true;
}

/// The largest primes that have roots of this order, until their product is 2^bits or more. None if
/// there are too few.
std::vector<std::uint64_t> primes_for(std::size_t order, int bits) {
  std::vector<std::uint64_t> primes;
  double mantissa = 1;  // Of the product. Products alone round alike on every machine.
  for (std::size_t k = ((std::size_t{1} << prime_bits) - 2) / (2 * order); k > 0; --k) {
    const std::uint64_t candidate = 2 * order * k + 1;
    if (!is_prime(candidate)) continue;
    primes.push_back(candidate);
    for (mantissa *= static_cast<double>(candidate); mantissa >= 2; mantissa /= 2) --bits;
    if (bits <= 0) return primes;
  }
  return {};
}

}  // namespace

std::optional<Grid> Grid::of(const Graph& graph, Magnetization kept) {
  const Penalties penalties = penalties_of(graph);
  if (penalties.total > max_total_penalty) return std::nullopt;
  Grid grid{kept, penalties, {smooth_order(penalties.count)}, {}, {}};
  const std::size_t spins = graph.spins();
  // Inverting one colour of a checkerboard breaks just the bonds that held.
  if (kept == Magnetization::none && !graph.has_field() && graph.bipartite()) {
    grid.x.degree = penalties.total;
  }
  if (kept == Magnetization::full) {
    grid.y.order = smooth_order(spins + 1);
    if (!graph.has_field()) grid.y.degree = spins;
  }
  // No sum over a level exceeds that of M⁴ over all states, which is under 2^N × 3N². One bit more
  // holds a sign.
  static_assert(levels::moment_list.back().power == 4);
  const std::size_t extra = kept == Magnetization::none ? 0 : std::bit_width(3 * spins * spins);
  grid.primes =
      primes_for(std::lcm(grid.x.order, grid.y.order), static_cast<int>(spins + extra + 1));
  if (grid.primes.empty() || grid.residues() > max_residues) return std::nullopt;
  return grid;
}

}  // namespace qdos::methods::transfer
