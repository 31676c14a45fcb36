// The points and primes at which the sum over states is taken.
//
// The sum is Σ x^penalty y^(spins down), a polynomial whose coefficients are the counts. It is
// taken at roots of unity modulo each prime, so that a Fourier transform gives those back.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "methods/settings.hpp"
#include "methods/transfer/graph.hpp"
#include "methods/transfer/kernels.hpp"

namespace qdos::methods::transfer {

/// The roots of unity of one odd order. Since it is odd, their squares are the same roots again, so
/// a polynomial with every other power missing needs only half as many.
struct Axis {
  std::size_t order = 1;
  /// If set, the powers p and degree - p have the same coefficient. The sum at a root then gives
  /// that at its inverse.
  std::optional<std::size_t> degree{};

  /// The roots at which the sum is taken: the first so many powers of the primitive one.
  [[nodiscard]] std::size_t points() const { return degree ? order / 2 + 1 : order; }
};

/// A *pass* is one sweep, for one prime and lane_count points. Points go by x first and then by y,
/// and passes by points first and then by primes.
struct Grid {
  Magnetization kept = Magnetization::none;
  Penalties penalties;
  Axis x;
  Axis y;  ///< Only y = 1, unless all of M is kept.
  std::vector<std::uint64_t> primes;

  /// None past max_total_penalty, or if the root could not hold all the values. `kept` is not
  /// `automatic`.
  static std::optional<Grid> of(const Graph& graph, Magnetization kept);

  /// The places that an entry of the array takes up.
  [[nodiscard]] std::size_t terms() const {
    return kept == Magnetization::moments ? series_terms : 1;
  }
  [[nodiscard]] std::size_t passes_per_prime() const {
    return (x.points() * y.points() + lane_count - 1) / lane_count;
  }
  [[nodiscard]] std::size_t passes() const { return passes_per_prime() * primes.size(); }
  /// The coefficients, over all primes.
  [[nodiscard]] std::size_t residues() const { return x.order * y.order * terms() * primes.size(); }
};

/// The most Penalties::total that a grid takes. A rank keeps two weights for each.
constexpr model::Energy max_total_penalty = 1'000'000;

}  // namespace qdos::methods::transfer
