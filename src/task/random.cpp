#include "task/random.hpp"

namespace qdos::task {

// Ten rounds, as in Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3".
Random::Random(std::uint64_t seed, const std::array<std::uint64_t, 3>& task)
    : state_{task[0], task[1], task[2], 0} {
  const auto high = [](__uint128_t product) { return static_cast<std::uint64_t>(product >> 64); };
  for (std::uint64_t round = 0; round < 10; ++round) {
    const auto [a, b, c, d] = state_;
    const __uint128_t first = __uint128_t{0xD2E7470EE14C6C93} * a;
    const __uint128_t second = __uint128_t{0xCA5A826395121157} * c;
    state_ = {high(second) ^ b ^ (seed + round * 0x9E3779B97F4A7C15),
              static_cast<std::uint64_t>(second), high(first) ^ d ^ (round * 0xBB67AE8584CAA73B),
              static_cast<std::uint64_t>(first)};
  }
}

}  // namespace qdos::task
