#include "methods/enumerate/orbits.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace qdos::methods::enumerate {

namespace {

// More heads would spare a walk few tests, and every rank lists them anew.
constexpr std::size_t enough_heads = 2048;

/// The site of each bit. From the top down, each is the one that makes the sites so far overlap
/// most with their own images. The high part then decides most comparisons by itself, so that few
/// high parts are admitted, each with many low patterns.
std::vector<int> order_sites(const std::vector<Permutation>& group) {
  const int spins = static_cast<int>(group.front().size());
  std::vector<int> sites(spins);
  std::uint64_t taken = 0;
  std::vector<std::uint64_t> images(group.size());
  for (int bit = spins - 1; bit >= 0; --bit) {
    __uint128_t best = 0;
    for (int site = 0; site < spins; ++site) {
      const std::uint64_t with_site = taken | std::uint64_t{1} << site;
      if (with_site == taken) continue;
      __uint128_t overlap = 0;
      for (std::size_t k = 0; k < group.size(); ++k) {
        const int shared =
            std::popcount(with_site & (images[k] | std::uint64_t{1} << group[k][site]));
        overlap += __uint128_t{1} << shared;
      }
      if (overlap > best) {
        best = overlap;
        sites[bit] = site;
      }
    }
    taken |= std::uint64_t{1} << sites[bit];
    for (std::size_t k = 0; k < group.size(); ++k) {
      images[k] |= std::uint64_t{1} << group[k][sites[bit]];
    }
  }
  return sites;
}

void toggle(std::span<const std::uint64_t> bits, std::vector<std::uint64_t>& words) {
  std::uint64_t* word = words.data();
  for (const std::uint64_t bit : bits) *word++ ^= bit;
}

}  // namespace

Orbits::Orbits(const std::vector<Permutation>& group, bool inversion)
    : sites_(order_sites(group)),
      low_bits_(std::min(2 * half_bits, bits() / 2)),
      permutations_(group.size()),
      images_(permutations_ * bits()),
      sources_(images_.size()) {
  if (inversion) flips_.push_back(ones(bits()));
  std::vector<int> bit_of(bits());
  for (int bit = 0; bit < bits(); ++bit) bit_of[sites_[bit]] = bit;
  for (std::size_t k = 0; k < permutations_; ++k) {
    for (int bit = 0; bit < bits(); ++bit) {
      const int target = bit_of[group[k][sites_[bit]]];
      images_[bit * permutations_ + k] = std::uint64_t{1} << target;
      sources_[k * bits() + target] = static_cast<std::uint8_t>(bit);
    }
  }
  const std::size_t order = permutations_ * flips_.size();
  for (std::size_t size = order; size > 0; --size) {
    if (order % size == 0) weights_.push_back(size);
  }
}

int Orbits::weight_class(std::size_t members) const {
  return static_cast<int>(std::ranges::find(weights_, weights_[0] / members) - weights_.begin());
}

Images::Images(const Orbits& orbits, int open_bits)
    : orbits_(orbits), images_(orbits.permutations()), known_(orbits.permutations()) {
  for (int bit = open_bits; bit < orbits.bits(); ++bit) toggle(orbits.images_of(bit), known_);
}

bool Images::admits(std::uint64_t word) {
  for (std::uint64_t changed = word ^ word_; changed != 0; changed &= changed - 1) {
    toggle(orbits_.images_of(std::countr_zero(changed)), images_);
  }
  word_ = word;
  const std::uint64_t all = ones(orbits_.bits());
  for (const std::uint64_t flip : orbits_.flips()) {
    std::uint64_t borrows = 0;  // Unlike a comparison, this makes vector code on any processor.
    for (std::size_t k = 0; k < images_.size(); ++k) {
      borrows |= (least(k, flip) | (all ^ known_[k])) - word;
    }
    if (borrows >> 63 != 0) return false;
  }
  return true;
}

void list_heads(const Orbits& orbits, Sector& sector) {
  while (sector.tail_bits > 0 && sector.heads.size() < enough_heads) {
    const int open_bits = sector.low_bits + --sector.tail_bits;
    Images images(orbits, open_bits);
    for (const std::uint64_t head : std::exchange(sector.heads, {})) {
      for (const std::uint64_t longer : {2 * head, 2 * head + 1}) {
        if (images.admits(longer << open_bits)) sector.heads.push_back(longer);
      }
    }
  }
}

}  // namespace qdos::methods::enumerate
