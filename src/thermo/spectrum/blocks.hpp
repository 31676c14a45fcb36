// The excited lines of a spectrum as a binary tree of blocks, each with its moments in energy. A
// weight that is smooth across a block can then be summed as a series, whatever the block's size.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "thermo/spectrum/line.hpp"

namespace qdos::thermo {

struct Block {
  std::size_t first = 0;  ///< It holds the lines [first, end).
  std::size_t end = 0;
  std::size_t halves = 0;  ///< The index of its lower half, which the upper follows; 0 if none.
  double ln_peak = 0;      ///< The largest ln Ω of its lines.
  double peak_abs_m = 0;   ///< That line's mean |M|.
  double states = 0;       ///< ΣΩ, over e^ln_peak.
  double centre = 0;       ///< The mean energy of its states.
  double reach = 0;        ///< From the centre to the farthest line.
};

/// Sums over a block of Ω x^k / e^ln_peak, with x = (E - centre) / reach.
struct BlockMoments {
  static constexpr std::size_t orders = 44;
  /// |M| - peak_abs_m, its square, and the moments of M.
  using Magnetic = std::array<double, 2 + levels::moment_count>;

  std::array<double, orders> plain{};
  std::array<Magnetic, orders> magnetic{};  ///< With each term multiplied by these means.
};

class Blocks {
 public:
  Blocks() = default;
  /// Of all lines but the first.
  explicit Blocks(std::span<const Line> lines);

  /// The first is the root. None if there is only a ground state.
  [[nodiscard]] const std::vector<Block>& all() const { return blocks_; }
  /// Made on first use, from the same lines as the tree. Needs a reach above 0.
  [[nodiscard]] const BlockMoments& moments(std::size_t index, std::span<const Line> lines) const;

 private:
  std::vector<Block> blocks_;
  mutable std::vector<std::unique_ptr<BlockMoments>> moments_;
};

}  // namespace qdos::thermo
