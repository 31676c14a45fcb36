// The local fields of any state of a long-range lattice, all at once in O(N log N).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/convolution.hpp"
#include "model/model.hpp"

namespace qdos::model {

class FieldTransform {
 public:
  /// Needs a dense model of Precision::sampling.
  explicit FieldTransform(const Model& model);

  /// Of the convolution that a model needs: N for a periodic chain of 2^k spins, and otherwise what
  /// doubling each side and rounding up to a power of two gives.
  static std::size_t size_for(const Spec& spec);

  /// Sets h + Σ_j J_ij s_j at each site, exactly, and returns Σ_ij J_ij s_i s_j.
  Energy find_fields(std::span<const std::int32_t> spins, std::span<std::int32_t> fields) const;

 private:
  std::size_t line_;                 // Sites along the first axis.
  std::vector<std::size_t> starts_;  // Of each line, among the convolution's values.
  std::int32_t uniform_field_;
  Convolution convolution_;
};

}  // namespace qdos::model
