#include "methods/enumerate/state_space.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "methods/enumerate/ring.hpp"

namespace qdos::methods::enumerate {

namespace {

constexpr double seconds_per_visit = 3e-9;

// With a group of this order, finding the least words costs as much as tallying them.
constexpr double order_that_doubles_cost = 600;

bool is_ring(const model::Model& model) {
  return model.spec().dimension() == 1 && model.symmetries().translation[0];
}

/// One that lists every low pattern.
Sector whole_sector(int low_bits, int free_bits) {
  Sector sector{.low_bits = low_bits, .free_bits = free_bits, .tail_bits = free_bits};
  std::vector<LowPattern>& patterns = sector.groups.emplace_back().patterns;
  for (std::uint64_t word = 0; word <= ones(low_bits); ++word) {
    patterns.push_back(LowPattern::of(word));
  }
  return sector;
}

}  // namespace

double StateSpace::seconds(const model::Model& model) {
  const double inverses = model.symmetries().inversion ? 2 : 1;
  const double without_symmetries = std::ldexp(seconds_per_visit, model.spins());
  // Ties, among longest runs and between mirror keys, add about a half to a ring's classes.
  if (is_ring(model)) return 1.5 * without_symmetries / (2 * model.spins() * inverses);
  const double order = inverses * static_cast<double>(site_symmetries(model).size());
  return (1 + order / order_that_doubles_cost) * without_symmetries / order;
}

StateSpace::StateSpace(const model::Model& model)
    : spins_(model.spins()), uses_inversion_(model.symmetries().inversion), sites_(spins_) {
  std::iota(sites_.begin(), sites_.end(), 0);
  if (!is_ring(model) && model.spec().interaction != model::Interaction::edge_list) {
    sites_ = orbits_.emplace(site_symmetries(model), uses_inversion_).sites();
  }
  for (const int i : sites_) {
    down_.push_back(2 * model.field(i));
    for (const int j : sites_) broken_.push_back(2 * model.coupling(i, j));
  }

  if (orbits_) {
    Sector sector = whole_sector(orbits_->low_bits(), spins_ - orbits_->low_bits());
    list_heads(*orbits_, sector);
    add(std::move(sector), false);
    weights_ = orbits_->weights();
    return;
  }
  const auto add_with_twin = [this](const Sector& sector) {
    add(sector, false);
    if (!uses_inversion_) add(sector, true);
  };
  if (is_ring(model)) {
    for (int length = 1; length < spins_; ++length) add_with_twin(ring_sector(spins_, length));
    denominator_ = ring_denominator(spins_);
    weights_ = ring_weights(spins_);
  } else {
    const int low_bits = std::min(2 * half_bits - 1, spins_ - 1);
    add_with_twin(whole_sector(low_bits, spins_ - 1 - low_bits));
    weights_ = {1};
  }
  for (std::uint64_t& weight : weights_) weight *= uses_inversion_ ? 2 : 1;
}

std::vector<Omitted> StateSpace::omitted() const {
  if (sectors_.front().longest_run == 0) return {};
  return {{0, 0, spins_}, {ones(spins_), energy_of(ones(spins_)), -spins_}};
}

std::uint64_t StateSpace::state_of(const Sector& sector, std::uint64_t word) const {
  const std::uint64_t down = down_bits(sector, word);
  std::uint64_t state = 0;
  for (int bit = 0; bit < spins_; ++bit) state |= (down >> bit & 1U) << sites_[bit];
  return state;
}

model::Energy StateSpace::energy_of(std::uint64_t state) const {
  std::uint64_t down = 0;
  for (int bit = 0; bit < spins_; ++bit) down |= (state >> sites_[bit] & 1U) << bit;
  return energy_within(down, 0, spins_);
}

model::Energy StateSpace::energy_within(std::uint64_t down_bits, int from, int to) const {
  const std::uint64_t bits = ones(to) & ~ones(from);
  model::Energy energy = 0;
  for (std::uint64_t down = down_bits & bits; down != 0; down &= down - 1) {
    energy += down_[std::countr_zero(down)];
    for (std::uint64_t up = ~down_bits & bits; up != 0; up &= up - 1) {
      energy += broken(std::countr_zero(down), std::countr_zero(up));
    }
  }
  return energy;
}

void StateSpace::add(Sector sector, bool inverted) {
  sector.inverted = inverted;
  for (LowGroup& group : sector.groups) {
    for (LowPattern& low : group.patterns) {
      const std::uint64_t down = down_bits(sector, low.word()) & ones(sector.low_bits);
      low.energy = energy_within(down, 0, sector.low_bits);
      low.magnetization = static_cast<std::int8_t>(sector.low_bits - 2 * std::popcount(down));
    }
  }
  set_floors(sector);
  sectors_.push_back(std::move(sector));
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

  // The least energy of the bonds from the bits [from, to) to later ones in the high part.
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
  const std::uint64_t fixed = sector.high_part(0) & ~ones(first_read + read);
  for (std::uint64_t top = 0; top <= ones(read); ++top) {
    const std::uint64_t down = down_bits(sector, fixed | top << first_read);
    sector.high_floors.push_back(unread + energy_within(down, first_read, spins_));
  }
}

double StateSpace::fraction(std::uint64_t next) const {
  std::uint64_t end = 0;
  for (const Sector& sector : sectors_) end += sector.high_parts();
  return std::min(1.0, static_cast<double>(next) / static_cast<double>(end));
}

}  // namespace qdos::methods::enumerate
