// A group of symmetries as it acts on words.
//
// Of each orbit of states, the least word is visited. It stands for the order of the group over the
// number of members that leave it as it is.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "methods/enumerate/sector.hpp"
#include "methods/enumerate/site_symmetries.hpp"

namespace qdos::methods::enumerate {

class Orbits {
 public:
  /// With `inversion`, the group also has each permutation with all spins flipped.
  Orbits(const std::vector<Permutation>& group, bool inversion);

  /// The site of each bit.
  [[nodiscard]] const std::vector<int>& sites() const { return sites_; }
  [[nodiscard]] int bits() const { return static_cast<int>(sites_.size()); }
  [[nodiscard]] int low_bits() const { return low_bits_; }
  /// The identity is the first of them.
  [[nodiscard]] std::size_t permutations() const { return permutations_; }
  /// What a member may add to a permuted word by exclusive or: nothing first, then maybe all bits.
  [[nodiscard]] const std::vector<std::uint64_t>& flips() const { return flips_; }

  /// By permutation, the image of the word that has only this bit.
  [[nodiscard]] std::span<const std::uint64_t> images_of(int bit) const {
    return std::span(images_).subspan(bit * permutations_, permutations_);
  }
  /// By bit, the one that a permutation brings there.
  [[nodiscard]] const std::uint8_t* sources(std::size_t permutation) const {
    return &sources_[permutation * sites_.size()];
  }

  /// The sizes that an orbit may have, falling.
  [[nodiscard]] const std::vector<std::uint64_t>& weights() const { return weights_; }
  /// The index there for a word that so many members leave as it is.
  [[nodiscard]] int weight_class(std::size_t members) const;

 private:
  std::vector<int> sites_;
  int low_bits_;
  std::size_t permutations_;
  std::vector<std::uint64_t> flips_{0};
  std::vector<std::uint64_t> images_;
  std::vector<std::uint8_t> sources_;
  std::vector<std::uint64_t> weights_;
};

/// The images, under every permutation, of a word whose lowest bits are still open.
class Images {
 public:
  /// The orbits must outlive this.
  Images(const Orbits& orbits, int open_bits);

  /// Takes up a word that has 0 in its open bits. False if some member makes it smaller, whatever
  /// they are.
  bool admits(std::uint64_t word);

  [[nodiscard]] std::uint64_t word() const { return word_; }
  /// The bits of an image that come from bits which are not open.
  [[nodiscard]] std::uint64_t known(std::size_t permutation) const { return known_[permutation]; }
  /// The image with 0 in all other bits.
  [[nodiscard]] std::uint64_t least(std::size_t permutation, std::uint64_t flip) const {
    return images_[permutation] ^ (known_[permutation] & flip);
  }

 private:
  const Orbits& orbits_;
  std::uint64_t word_ = 0;
  std::vector<std::uint64_t> images_;
  std::vector<std::uint64_t> known_;
};

/// Narrows a sector of all words to the heads that the least word of an orbit may have.
void list_heads(const Orbits& orbits, Sector& sector);

}  // namespace qdos::methods::enumerate
