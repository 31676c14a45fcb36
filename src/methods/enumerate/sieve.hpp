// Finds the low patterns that make a high part the least word of its orbit.
//
// A word is compared with an image from the top bit down. Where the image's bit comes from the low
// part, one value decides the comparison and the other carries it on. So each member of the group
// rules out a few cubes of patterns, which have some bits fixed and the others free.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/enumerate/orbits.hpp"
#include "methods/enumerate/pattern_set.hpp"

namespace qdos::methods::enumerate {

class Sieve {
 public:
  /// The orbits must outlive this.
  explicit Sieve(const Orbits& orbits);

  /// Takes up a high part. False only if no pattern goes with it.
  bool admits(std::uint64_t high) { return images_.admits(high); }
  /// Adds the patterns in `rows` that go with it, out of a list of all. The batches last until the
  /// next call.
  void add_batches(const LowPattern* patterns, const Rows& rows, std::vector<Batch>& batches);

 private:
  /// A member of the group, and the patterns for which it leaves the high part as it is.
  struct Tie {
    std::size_t permutation;
    std::uint64_t flip;
    Cube patterns;
  };

  void compare_high_parts(std::size_t permutation, std::uint64_t flip);
  void compare_low_parts(const Tie& tie);

  const Orbits& orbits_;
  Images images_;
  PatternSet least_;
  std::vector<Tie> ties_;
  /// Patterns, once for each member besides the identity that leaves their word as it is.
  std::vector<std::uint16_t> symmetric_;
};

}  // namespace qdos::methods::enumerate
