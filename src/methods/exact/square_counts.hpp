// The exact number of states at each energy of the periodic L × L lattice.
//
// Kaufman's partition function, in Beale's form, is a polynomial in x = e^(-2/T) whose coefficient
// of x^2k is Ω(4k). Its cosines are roots of unity, which exist modulo suitable primes too. So the
// polynomial is found modulo each of some N/61 primes, and the integers are rebuilt from those.
#pragma once

#include <cstdint>
#include <vector>

namespace qdos::methods::exact {

/// Ω of the bins 0 to N, modulo a prime.
struct Residues {
  std::uint64_t prime = 0;
  std::vector<std::uint64_t> counts;

  static void fields(auto& archive, auto& self) { archive(self.prime, self.counts); }
};

struct LnCount {
  int bin = 0;
  double ln_omega = 0;

  static void fields(auto& archive, auto& self) { archive(self.bin, self.ln_omega); }
};

/// How many primes square_primes gives.
int square_prime_count(int size);

/// Primes that have the roots of unity which this size needs, and whose product exceeds 2^N.
std::vector<std::uint64_t> square_primes(int size);

/// Takes O(L³ log L) time, for one of square_primes(size).
Residues square_residues(int size, std::uint64_t prime);

/// The non-empty bins, from the residues for all the primes. Throws std::runtime_error unless the
/// integers sum to exactly 2^spins.
std::vector<LnCount> rebuild_counts(const std::vector<Residues>& residues, int spins);

}  // namespace qdos::methods::exact
