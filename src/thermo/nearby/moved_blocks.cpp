#include "thermo/nearby/moved_blocks.hpp"

#include <algorithm>
#include <cmath>

namespace qdos::thermo {
namespace {

constexpr std::size_t pairs = std::tuple_size_v<ShortMoments::Row>;

/// Lines whose powers are raised side by side, so that no product waits for the last. More would
/// not fit in the registers.
struct Batch {
  static constexpr std::size_t capacity = 6;

  std::array<ShortMoments::Row, capacity> terms{};
  std::array<Pair, capacity> x{};
  std::size_t size = 0;

  void move_to(ShortMoments& sums) {
    std::fill(terms.begin() + size, terms.end(), ShortMoments::Row{});
    for (std::size_t j = 0; j < pairs; ++j) {
      std::array<Pair, capacity> term;
      for (std::size_t i = 0; i < capacity; ++i) term[i] = terms[i][j];
      for (ShortMoments::Row& row : sums.of_order) {
        row[j] += ((term[0] + term[1]) + (term[2] + term[3])) + (term[4] + term[5]);
        for (std::size_t i = 0; i < capacity; ++i) term[i] *= x[i];
      }
    }
    size = 0;
  }
};

}  // namespace

double largest_move(const levels::LevelTable& table) {
  double move = table.system.rounding.value_or(0);
  for (const levels::Level& level : table.levels) {
    for (const levels::Part& part : level.parts) move = std::max({move, part.below, part.above});
  }
  for (const levels::Deviation& deviation : table.deviations) {
    for (const double change : deviation.part_energy) move = std::max(move, std::abs(change));
  }
  constexpr double room_for_rounding = 1.001;
  return room_for_rounding * move;
}

MovedBlocks::MovedBlocks(const Spectrum& plain, const MovedLines& moved, double slack)
    : plain_(&plain),
      moved_(&moved),
      slack_(slack),
      offset_(moved.origin - plain.ground_energy()),
      fits_(check_fit()),
      moments_(plain.blocks().all().size()) {}

bool MovedBlocks::check_fit() const {
  const std::vector<Line>& own = plain_->lines();
  const std::size_t sources =
      moved_->starts.empty() ? moved_->lines.size() : moved_->starts.size() - 1;
  if (sources != own.size() || start(1) != 1 || height(ground()) != 0) return false;
  for (std::size_t i = 1; i < own.size(); ++i) {
    for (const Line& line : from(i, i + 1)) {
      const bool near = height(line) > 0 && std::abs(height(line) - own[i].energy) <= slack_ &&
                        line.ln_omega - own[i].ln_omega <= largest_gain;
      if (!near) return false;
    }
  }
  return true;
}

// The middle of the block has the shortest reach, and so lets the largest blocks be series. But a
// series is most precise at its centre, which must stay among the states.
Frame MovedBlocks::frame(const Block& block) const {
  const double low = plain_->lines()[block.first].energy;
  const double high = plain_->lines()[block.end - 1].energy;
  constexpr double one_line = 1.01;
  const double leeway = block.states < one_line ? 0 : 2 * std::abs(high - low - block.reach);
  const double centre = block.centre + std::clamp((low + high) / 2 - block.centre, -leeway, leeway);
  return {centre, std::max(centre - low, high - centre) + slack_};
}

std::unique_ptr<ShortMoments> MovedBlocks::moments_of(const Block& block) const {
  auto sums = std::make_unique<ShortMoments>();
  const auto [centre, reach] = frame(block);
  const double unit = 1 / reach;
  Batch batch;
  for (const Line& line : from(block.first, block.end)) {
    if (line.ln_omega < block.ln_peak - negligible_ln) continue;
    const Reading& means = line.magnetization;
    const double x = (height(line) - centre) * unit;
    const double gap = means.abs_m - block.peak_abs_m;
    std::array<double, 2 * pairs> factors{1, x, x * x, gap, gap * gap + means.variance()};
    for (std::size_t k = 0; k < levels::moment_count; ++k) {
      factors[ShortMoments::first_moment + k] = means.moments[k];
    }
    const double states = std::exp(line.ln_omega - block.ln_peak);
    for (std::size_t j = 0; j < pairs; ++j) {
      batch.terms[batch.size][j] = states * Pair{factors[2 * j], factors[2 * j + 1]};
    }
    batch.x[batch.size] = Pair{x, x};
    if (++batch.size == Batch::capacity) batch.move_to(*sums);
  }
  if (batch.size > 0) batch.move_to(*sums);
  return sums;
}

}  // namespace qdos::thermo
