#include "methods/enumerate/sieve.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace qdos::methods::enumerate {

namespace {

int top_bit(std::uint64_t word) { return 63 - std::countl_zero(word); }

}  // namespace

Sieve::Sieve(const Orbits& orbits)
    : orbits_(orbits), images_(orbits, orbits.low_bits()), least_(orbits.low_bits()) {}

void Sieve::add_batches(const LowPattern* patterns, const Rows& rows, std::vector<Batch>& batches) {
  least_.fill(rows);
  ties_.clear();
  const std::uint64_t greatest = images_.word() | ones(orbits_.low_bits());
  const std::size_t permutations = orbits_.permutations();
  for (const std::uint64_t flip : orbits_.flips()) {
    // Most members make every word greater. The others are marked first, since a branch on each
    // could not be predicted.
    for (std::size_t first = flip == 0 ? 1 : 0; first < permutations; first += 64) {
      std::uint64_t marks = 0;
      for (std::size_t k = std::min(first + 64, permutations); k-- > first;) {
        marks = 2 * marks + static_cast<std::uint64_t>(images_.least(k, flip) <= greatest);
      }
      for (; marks != 0; marks &= marks - 1) {
        compare_high_parts(first + std::countr_zero(marks), flip);
      }
    }
  }
  least_.settle();

  symmetric_.clear();
  for (const Tie& tie : ties_) compare_low_parts(tie);
  std::erase_if(symmetric_, [this](std::uint16_t pattern) { return !least_.has(pattern); });
  std::ranges::sort(symmetric_);
  for (auto first = symmetric_.begin(); first != symmetric_.end();) {
    const auto last = std::upper_bound(first, symmetric_.end(), *first);
    least_.erase(*first);
    batches.push_back(
        {patterns, stretch(*first, *first + 1), orbits_.weight_class(1 + (last - first))});
    first = last;
  }
  batches.push_back({patterns, least_.members(), orbits_.weight_class(1)});
}

void Sieve::compare_high_parts(std::size_t permutation, std::uint64_t flip) {
  const std::uint64_t word = images_.word();
  const std::uint64_t high_bits = ones(orbits_.bits()) & ~ones(orbits_.low_bits());
  const std::uint64_t known = images_.known(permutation);
  const std::uint64_t differing = (images_.least(permutation, flip) ^ word) & known & high_bits;
  const int decisive = top_bit(differing | 1U);
  const std::uint8_t* sources = orbits_.sources(permutation);
  const bool flipped = flip != 0;
  Cube tied;
  for (std::uint64_t open = high_bits & ~known & ~ones(decisive); open != 0;) {
    const int bit = top_bit(open);
    open ^= std::uint64_t{1} << bit;
    const bool set = (word >> bit & 1U) != 0;
    if (set) least_.strike(tied & Cube::with(sources[bit], flipped));
    tied = tied & Cube::with(sources[bit], set != flipped);
  }
  if (differing == 0) {
    ties_.push_back({permutation, flip, tied});
  } else if ((word >> decisive & 1U) != 0) {
    least_.strike(tied);
  }
}

// The free bits run through a Gray code, so that each step changes one bit of the image.
void Sieve::compare_low_parts(const Tie& tie) {
  struct Step {
    std::uint64_t word;
    std::uint64_t image;
  };
  std::uint64_t word = images_.word() | tie.patterns.value;
  std::uint64_t image = images_.least(tie.permutation, 0) ^ tie.flip;
  std::array<Step, 2 * half_bits + 1> steps{};
  int free_bits = 0;
  for (int bit = 0; bit < orbits_.low_bits(); ++bit) {
    const Step step{std::uint64_t{1} << bit, orbits_.images_of(bit)[tie.permutation]};
    if ((tie.patterns.value & step.word) != 0) image ^= step.image;
    if ((tie.patterns.fixed & step.word) == 0) steps[free_bits++] = step;
  }
  const std::uint64_t low_bits = ones(orbits_.low_bits());
  for (std::uint32_t count = 1; count <= 1U << free_bits; ++count) {
    const auto pattern = static_cast<std::uint16_t>(word & low_bits);
    least_.erase(pattern, image < word);
    if (image == word) symmetric_.push_back(pattern);
    const Step& step = steps[std::countr_zero(count)];
    word ^= step.word;
    image ^= step.image;
  }
}

}  // namespace qdos::methods::enumerate
