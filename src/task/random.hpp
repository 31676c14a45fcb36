// Random streams keyed by seed and task.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace qdos::task {

/// xoshiro256++, started from the Philox-4x64 block of (seed, task): Philox makes the streams of
/// different keys unrelated, and xoshiro makes a draw cost a nanosecond.
class Random {
 public:
  Random() = default;
  /// `task` is any three numbers that tell this stream from the run's others.
  Random(std::uint64_t seed, const std::array<std::uint64_t, 3>& task);

  std::uint64_t next() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }
  /// Uniform in [0, 1).
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  /// Uniform in [0, bound), to within bound / 2^64.
  int below(int bound) {
    return static_cast<int>(static_cast<__uint128_t>(next()) * static_cast<unsigned>(bound) >> 64);
  }
  /// True with probability min(1, e^ln_odds). The draw's leading zeros mostly settle that without
  /// an exponential.
  bool accept(double ln_odds) {
    if (ln_odds >= 0) return true;
    const std::uint64_t draw = next();
    if (ln_odds < -std::numbers::ln2 * (std::countl_zero(draw) + 1)) return false;
    const double fraction = static_cast<double>(static_cast<std::int64_t>(draw >> 11)) * 0x1p-53;
    return fraction < 1 + ln_odds || fraction < std::exp(ln_odds);
  }

  static void fields(auto& archive, auto& self) { archive(self.state_); }

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace qdos::task
