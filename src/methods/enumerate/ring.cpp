#include "methods/enumerate/ring.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>

namespace qdos::methods::enumerate {

namespace {

/// The length of the run at the bottom of a word of `bits` bits.
int bottom_run(std::uint64_t word, int bits) {
  return std::min(bits, std::countr_zero((word & 1U) != 0 ? ~word : word));
}

/// How many runs in the word have the given length; nothing if one is longer.
std::optional<int> count_longest_runs(std::uint64_t word, int bits, int length) {
  int count = 0;
  for (std::uint64_t starts : {word & ones(bits), ~word & ones(bits)}) {
    for (int step = 1; step < length; ++step) starts &= starts >> 1;
    if ((starts & starts >> 1) != 0) return std::nullopt;
    count += std::popcount(starts);
  }
  return count;
}

int weight_class(int longest_runs, bool mirrored) { return 2 * longest_runs - (mirrored ? 1 : 2); }

}  // namespace

// The longest run fills the top of the word. The bits on both sides of it, which are the top one
// below it and bit 0, are set.
Sector ring_sector(int spins, int longest_run) {
  Sector sector;
  sector.longest_run = longest_run;
  const int below = spins - longest_run - 1;
  const int bits = sector.low_bits = std::min(2 * half_bits, (below + 1) / 2);
  sector.free_bits = sector.tail_bits = below - bits;
  sector.heads = {1};
  sector.key_bits = std::clamp(std::min(bits - 1, sector.free_bits), 0, mirror_bits);

  std::map<std::tuple<bool, int, int>, LowGroup> groups;
  for (std::uint64_t key = 0; key <= ones(sector.key_bits); ++key) {
    for (std::uint64_t word = 2 * key + 1; word <= (ones(bits) | 1U);
         word += std::uint64_t{2} << sector.key_bits) {
      const std::uint64_t low = word & ones(bits);
      const bool top_down = bits == 0 || (low >> (bits - 1)) != 0;
      const int top = bits - static_cast<int>(std::bit_width((top_down ? ~low : low) & ones(bits)));
      const std::optional<int> runs = count_longest_runs(low, bits - top, longest_run);
      if (!runs || top > longest_run) continue;
      LowGroup& group =
          groups.try_emplace({top_down, top, *runs}, LowGroup{top_down, top, *runs, {}})
              .first->second;
      group.patterns.push_back(LowPattern::of(low));
      std::fill(group.first_with_key.begin() + static_cast<int>(key) + 1,
                group.first_with_key.end(), group.patterns.size());
    }
  }
  for (auto& entry : groups) sector.groups.push_back(std::move(entry.second));
  return sector;
}

// There are at most N/2 longest runs, or else N, and then the N turns make up for them.
std::uint64_t ring_denominator(int spins) {
  std::uint64_t denominator = 1;
  for (int runs = 2; 2 * runs <= spins; ++runs) denominator = std::lcm(denominator, runs);
  return denominator;
}

std::vector<std::uint64_t> ring_weights(int spins) {
  const std::uint64_t turns = ring_denominator(spins) * spins;
  std::vector<std::uint64_t> weights;
  for (int runs = 1; runs <= spins; ++runs) {
    weights.insert(weights.end(), {turns / runs, 2 * (turns / runs)});
  }
  return weights;
}

void add_ring_batches(const Sector& sector, std::uint64_t high, std::vector<Batch>& batches) {
  const int length = sector.longest_run;
  const std::uint64_t word = high >> sector.low_bits;
  const int bits = sector.free_bits + 1;
  const int bottom = bottom_run(word, bits);
  const std::optional<int> upper_runs = count_longest_runs(word >> bottom, bits - bottom, length);
  if (!upper_runs || bottom > length) return;

  std::uint64_t key = 0;
  for (int k = 0; k < sector.key_bits; ++k) key |= (word >> (sector.free_bits - 1 - k) & 1U) << k;
  for (const LowGroup& group : sector.groups) {
    const bool joined = group.top_down == ((word & 1U) != 0);
    const int upper = joined ? bottom + group.top_length : bottom;
    if (upper > length) continue;
    const int runs = 1 + *upper_runs + group.longest_runs + static_cast<int>(upper == length) +
                     static_cast<int>(!joined && group.top_length == length);
    const LowPattern* patterns = group.patterns.data();
    const Picks smaller = stretch(0, group.first_with_key[key]);
    const Picks tied = stretch(smaller.size(), group.first_with_key[key + 1]);
    if (!smaller.empty()) batches.push_back({patterns, smaller, weight_class(runs, true)});
    if (!tied.empty()) batches.push_back({patterns, tied, weight_class(runs, false)});
  }
}

}  // namespace qdos::methods::enumerate
