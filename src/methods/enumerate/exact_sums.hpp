// Sums over a set of enumerated states.
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>

#include "qdos/levels/moments.hpp"

namespace qdos::methods::enumerate {

/// A value for each of levels::moment_list.
using Powers = std::array<std::int64_t, levels::moment_count>;

constexpr Powers powers_of(int magnetization) {
  const levels::Moments moments = levels::moments_of(magnetization);
  Powers powers{};
  for (std::size_t k = 0; k < powers.size(); ++k) powers[k] = static_cast<std::int64_t>(moments[k]);
  return powers;
}

/// A whole number of 128 bits that can be saved.
struct LongSum {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  [[nodiscard]] __uint128_t bits() const { return static_cast<__uint128_t>(high) << 64 | low; }
  void add(__uint128_t more) {
    more += bits();
    low = static_cast<std::uint64_t>(more);
    high = static_cast<std::uint64_t>(more >> 64);
  }
  static void fields(auto& archive, auto& self) { archive(self.low, self.high); }
};

/// In units of 1 / StateSpace::denominator() of a state. At 56 spins all states make 2^93 of them,
/// and M⁴ is under 2^24, so the whole numbers cannot overflow.
struct ExactSums {
  LongSum states{};
  double energy = 0;  ///< Above an origin, such as the lower edge of their cell.
  double abs_m = 0;
  /// In two's complement. Where inversion is used, the odd ones mean nothing.
  std::array<LongSum, levels::moment_count> moments{};

  /// Of states that share their energy and M.
  static ExactSums of_alike(__uint128_t count, std::int64_t height, int magnetization) {
    ExactSums sums;
    sums.states.add(count);
    sums.energy = static_cast<double>(count) * static_cast<double>(height);
    sums.abs_m = static_cast<double>(count) * std::abs(magnetization);
    const Powers powers = powers_of(magnetization);
    for (std::size_t k = 0; k < powers.size(); ++k) {
      sums.moments[k].add(static_cast<__int128_t>(count) * powers[k]);
    }
    return sums;
  }

  [[nodiscard]] __uint128_t count() const { return states.bits(); }

  /// Adds `weight` times the sums over `visits` states.
  void add(std::uint64_t weight, std::int64_t visits, double energies, std::int64_t abs_ms,
           const Powers& powers) {
    states.add(static_cast<__int128_t>(visits) * weight);
    energy += energies * static_cast<double>(weight);
    abs_m += static_cast<double>(abs_ms) * static_cast<double>(weight);
    for (std::size_t k = 0; k < powers.size(); ++k) {
      moments[k].add(static_cast<__int128_t>(powers[k]) * weight);
    }
  }
  void add_state(std::uint64_t weight, std::int64_t height, int magnetization) {
    add(weight, 1, static_cast<double>(height), std::abs(magnetization), powers_of(magnetization));
  }
  void add(const ExactSums& other) {
    states.add(other.count());
    energy += other.energy;
    abs_m += other.abs_m;
    for (std::size_t k = 0; k < moments.size(); ++k) moments[k].add(other.moments[k].bits());
  }
  static void fields(auto& archive, auto& self) {
    archive(self.states, self.energy, self.abs_m, self.moments);
  }
};

}  // namespace qdos::methods::enumerate
