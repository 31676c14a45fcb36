#include "methods/enumerate/state_space.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>

namespace qdos::methods::enumerate {

namespace {

bool is_ring(const model::Model& model) {
  return model.spec().dimension == 1 && model.symmetries().translation[0];
}

std::uint64_t ones(int count) { return (std::uint64_t{1} << count) - 1; }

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

double StateSpace::visits(const model::Model& model) {
  // Ties, among longest runs and between mirror keys, add about a half to the 2^N / 2N classes.
  const double share = is_ring(model) ? 1.5 / (2 * model.spins()) : 1;
  return std::ldexp(model.symmetries().inversion ? share / 2 : share, model.spins());
}

StateSpace::StateSpace(const model::Model& model)
    : spins_(model.spins()), uses_inversion_(model.symmetries().inversion) {
  for (int i = 0; i < spins_; ++i) {
    down_.push_back(2 * model.field(i));
    for (int j = 0; j < spins_; ++j) broken_.push_back(2 * model.coupling(i, j));
  }
  const std::uint64_t inverses = uses_inversion_ ? 2 : 1;
  if (!is_ring(model)) {
    sectors_.push_back(whole_sector(false));
    if (!uses_inversion_) sectors_.push_back(whole_sector(true));
    weights_ = {inverses};
    return;
  }
  for (int length = 1; length < spins_; ++length) {
    sectors_.push_back(ring_sector(length, false));
    if (!uses_inversion_) sectors_.push_back(ring_sector(length, true));
  }
  // There are at most N/2 longest runs, or else N.
  for (std::uint64_t runs = 2; 2 * runs <= static_cast<unsigned>(spins_); ++runs) {
    denominator_ = std::lcm(denominator_, runs);
  }
  for (int runs = 1; runs <= spins_; ++runs) {
    const std::uint64_t weight = denominator_ * inverses * spins_ / runs;
    weights_.insert(weights_.end(), {weight, 2 * weight});
  }
}

std::vector<Omitted> StateSpace::omitted() const {
  if (sectors_.front().longest_run == 0) return {};
  return {{0, 0, spins_}, {ones(spins_), energy_within(ones(spins_), 0, spins_), -spins_}};
}

model::Energy StateSpace::energy_within(std::uint64_t state, int from, int to) const {
  const std::uint64_t sites = ones(to) & ~ones(from);
  model::Energy energy = 0;
  for (std::uint64_t down = state & sites; down != 0; down &= down - 1) {
    energy += down_[std::countr_zero(down)];
    for (std::uint64_t up = ~state & sites; up != 0; up &= up - 1) {
      energy += broken(std::countr_zero(down), std::countr_zero(up));
    }
  }
  return energy;
}

LowPattern StateSpace::low_pattern(const Sector& sector, std::uint64_t word) const {
  const std::uint64_t state = state_of(sector, word) & ones(sector.low_bits);
  return {energy_within(state, 0, sector.low_bits),
          static_cast<std::uint8_t>(word & ones(half_bits)),
          static_cast<std::uint8_t>(word >> half_bits),
          static_cast<std::int8_t>(sector.low_bits - 2 * std::popcount(state))};
}

Sector StateSpace::whole_sector(bool inverted) const {
  const int low_bits = std::min(2 * half_bits - 1, spins_ - 1);
  Sector sector{0, inverted, low_bits, spins_ - 1 - low_bits, 0, {LowGroup{}}};
  for (std::uint64_t word = 0; word <= ones(low_bits); ++word) {
    sector.groups[0].patterns.push_back(low_pattern(sector, word));
  }
  set_floors(sector);
  return sector;
}

// The longest run fills the top of the word. The bits on both sides of it, which are the top one
// below it and bit 0, are set.
Sector StateSpace::ring_sector(int longest_run, bool inverted) const {
  Sector sector;
  sector.longest_run = longest_run;
  sector.inverted = inverted;
  const int below = spins_ - longest_run - 1;
  const int bits = sector.low_bits = std::min(2 * half_bits, (below + 1) / 2);
  sector.free_bits = below - bits;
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
      group.patterns.push_back(low_pattern(sector, low));
      std::fill(group.first_with_key.begin() + static_cast<int>(key) + 1,
                group.first_with_key.end(), group.patterns.size());
    }
  }
  for (auto& entry : groups) sector.groups.push_back(std::move(entry.second));
  set_floors(sector);
  return sector;
}

void StateSpace::set_floors(Sector& sector) const {
  if (sector.longest_run == 0) {
    sector.row_floors.assign((ones(sector.low_bits) >> half_bits) + 1,
                             std::numeric_limits<model::Energy>::max());
    for (const LowPattern& low : sector.groups[0].patterns) {
      sector.row_floors[low.second_half] = std::min(sector.row_floors[low.second_half], low.energy);
    }
  }
  std::optional<model::Energy> least;
  for (const LowGroup& group : sector.groups) {
    const model::Energy own = std::ranges::min(group.patterns, {}, &LowPattern::energy).energy;
    least = std::min(least.value_or(own), own);
  }
  sector.low_floor = least.value_or(0);

  // The least energy of the bonds from the sites [from, to) to later ones in the high part.
  const auto floor_from = [&](int from, int to) {
    model::Energy floor = 0;
    for (int i = from; i < to; ++i) {
      for (int j = std::max(i + 1, sector.low_bits); j < spins_; ++j) {
        floor += std::min<model::Energy>(0, broken(i, j));
      }
    }
    return floor;
  };
  sector.cross_floor = floor_from(0, sector.low_bits);
  const int read = std::min(floor_bits, sector.free_bits);
  const int first_read = sector.low_bits + sector.free_bits - read;
  model::Energy unread = sector.low_floor + floor_from(0, first_read);
  for (int i = sector.low_bits; i < first_read; ++i) unread += std::min<model::Energy>(0, down_[i]);
  for (std::uint64_t top = 0; top <= ones(read); ++top) {
    const std::uint64_t high = high_part(sector, top << (sector.free_bits - read));
    sector.high_floors.push_back(unread +
                                 energy_within(state_of(sector, high), first_read, spins_));
  }
}

double StateSpace::fraction(std::uint64_t next) const {
  std::uint64_t end = 0;
  for (const Sector& sector : sectors_) end += std::uint64_t{1} << sector.free_bits;
  return std::min(1.0, static_cast<double>(next) / static_cast<double>(end));
}

std::uint64_t StateSpace::high_part(const Sector& sector, std::uint64_t free) {
  const std::uint64_t border = sector.longest_run == 0 ? 0 : std::uint64_t{1} << sector.free_bits;
  return (border | free) << sector.low_bits;
}

void StateSpace::batches_for(const Sector& sector, std::uint64_t high,
                             std::vector<Batch>& batches) {
  batches.clear();
  const int length = sector.longest_run;
  if (length == 0) {
    const std::vector<LowPattern>& all = sector.groups[0].patterns;
    batches.push_back({all.data(), all.data() + all.size(), 0});
    return;
  }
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
    const LowPattern* first = group.patterns.data();
    const LowPattern* tie = first + group.first_with_key[key];
    const LowPattern* last = first + group.first_with_key[key + 1];
    if (first != tie) batches.push_back({first, tie, weight_class(runs, true)});
    if (tie != last) batches.push_back({tie, last, weight_class(runs, false)});
  }
}

}  // namespace qdos::methods::enumerate
