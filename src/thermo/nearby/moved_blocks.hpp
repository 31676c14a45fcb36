// Moved lines, filed under the lines and blocks of the spectrum that they come from.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "thermo/errors/moved_lines.hpp"
#include "thermo/nearby/pair.hpp"
#include "thermo/spectrum/spectrum.hpp"

namespace qdos::thermo {

/// The farthest that a deviation or a bias of the table moves the states of any line.
double largest_move(const levels::LevelTable& table);

/// The middle of a block's series, and the distance from there to its farthest moved line.
struct Frame {
  double centre = 0;
  double reach = 0;
};

/// Sums over a block of Ω x^k / e^ln_peak, with x = (E - centre) / reach in its Frame. A change
/// needs far fewer digits than a value, and so fewer orders than BlockMoments has.
struct ShortMoments {
  static constexpr std::size_t orders = 18;
  /// Where each factor of the terms lies in a Row.
  enum : std::size_t { one, x, x_squared, abs_m, abs_m_squared, first_moment };
  /// |M| counts from the block's peak_abs_m.
  using Row = std::array<Pair, (first_moment + levels::moment_count + 1) / 2>;

  static double at(const Row& row, std::size_t factor) { return row[factor / 2][factor % 2]; }

  std::array<Row, orders> of_order{};
};

class MovedBlocks {
 public:
  /// No line may gain more than this in ln Ω, so that one that did not matter still does not.
  static constexpr double largest_gain = 5;

  /// The spectrum and the lines must outlive this. `slack` is how far a line may have moved.
  MovedBlocks(const Spectrum& plain, const MovedLines& moved, double slack);

  [[nodiscard]] const Spectrum& plain() const { return *plain_; }
  [[nodiscard]] double slack() const { return slack_; }
  /// Whether the ground state is still one line at the same energy, and all others have kept within
  /// the slack and the largest gain. All that follows needs it.
  [[nodiscard]] bool fits() const { return fits_; }
  [[nodiscard]] bool divided() const { return !moved_->starts.empty(); }
  [[nodiscard]] const Line& ground() const { return moved_->lines.front(); }
  /// Those that come from the spectrum's lines [first, end).
  [[nodiscard]] std::span<const Line> from(std::size_t first, std::size_t end) const {
    return std::span(moved_->lines).subspan(start(first), start(end) - start(first));
  }
  /// The energy of one of them above the ground state.
  [[nodiscard]] double height(const Line& line) const { return line.energy + offset_; }
  [[nodiscard]] Frame frame(const Block& block) const;
  /// Made on first use.
  [[nodiscard]] const ShortMoments& moments(std::size_t block) const {
    if (!moments_[block]) moments_[block] = moments_of(plain_->blocks().all()[block]);
    return *moments_[block];
  }

 private:
  [[nodiscard]] std::size_t start(std::size_t line) const {
    return moved_->starts.empty() ? line : moved_->starts[line];
  }
  [[nodiscard]] bool check_fit() const;
  [[nodiscard]] std::unique_ptr<ShortMoments> moments_of(const Block& block) const;

  const Spectrum* plain_;
  const MovedLines* moved_;
  double slack_;
  double offset_;
  bool fits_;
  mutable std::vector<std::unique_ptr<ShortMoments>> moments_;
};

}  // namespace qdos::thermo
