// The overlap of two independent states. Under Boltzmann's weights a pair's weight depends on the
// sum of its energies alone, so pairs are tallied by that, in pieces.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "model/model.hpp"

namespace qdos::methods {

/// Cuts each doubling of a height into 2^bits parts.
struct Octaves {
  int bits = 5;

  [[nodiscard]] int part_of(std::uint64_t height) const {
    return (shift(height) << bits) + static_cast<int>(height >> shift(height));
  }
  [[nodiscard]] model::Energy floor(model::Energy height) const {
    return height >> shift(height) << shift(height);
  }
  [[nodiscard]] int shift(std::uint64_t height) const {
    return std::max(0, static_cast<int>(std::bit_width(height)) - bits - 1);
  }
};

/// Each sum has its own piece if the levels are exact. Otherwise none is wider than 2^-bits of two
/// flips, or of its height above two ground states.
class PairPieces {
 public:
  PairPieces(const model::Model& model, model::Energy ground, Octaves octaves = {})
      : origin_(2 * ground),
        exact_(model.exact_levels()),
        octaves_(octaves),
        width_(exact_ ? model.bins().span()
                      : std::max<model::Energy>(1, 2 * model.flip_energy() >> octaves.bits)) {}

  [[nodiscard]] int of(model::Energy sum) const {
    const model::Energy height = height_of(sum);
    return static_cast<int>(height / width_) + (exact_ ? 0 : octaves_.part_of(height));
  }
  /// Of the piece that holds this sum.
  [[nodiscard]] model::Energy lower_edge(model::Energy sum) const {
    const model::Energy height = height_of(sum);
    return origin_ + std::max(height / width_ * width_, exact_ ? 0 : octaves_.floor(height));
  }

 private:
  [[nodiscard]] model::Energy height_of(model::Energy sum) const {
    return std::max<model::Energy>(0, sum - origin_);
  }

  model::Energy origin_;
  bool exact_;
  Octaves octaves_;
  model::Energy width_;
};

}  // namespace qdos::methods
