#include "thermo/spectrum/blocks.hpp"

#include <algorithm>
#include <cmath>

namespace qdos::thermo {
namespace {

/// A series costs about as much as a few lines, and holds as much memory as forty.
constexpr std::size_t most_undivided = 16;

void weigh_lines(Block& block, std::span<const Line> lines) {
  const Line& peak = *std::ranges::max_element(lines, {}, &Line::ln_omega);
  block.ln_peak = peak.ln_omega;
  block.peak_abs_m = peak.magnetization.abs_m;
  double first = 0;
  for (const Line& line : lines) {
    const double states = std::exp(line.ln_omega - peak.ln_omega);
    block.states += states;
    first += states * (line.energy - peak.energy);
  }
  block.centre = peak.energy + first / block.states;
}

void weigh_halves(Block& block, const Block& lower, const Block& upper) {
  const Block& heavy = lower.ln_peak < upper.ln_peak ? upper : lower;
  const Block& light = lower.ln_peak < upper.ln_peak ? lower : upper;
  const double added = light.states * std::exp(light.ln_peak - heavy.ln_peak);
  block.ln_peak = heavy.ln_peak;
  block.peak_abs_m = heavy.peak_abs_m;
  block.states = heavy.states + added;
  block.centre = std::lerp(heavy.centre, light.centre, added / block.states);
}

BlockMoments moments_of(const Block& block, std::span<const Line> lines) {
  constexpr double negligible = 1e-24;
  BlockMoments sums;
  for (const Line& line : lines.subspan(block.first, block.end - block.first)) {
    if (line.ln_omega < block.ln_peak + std::log(negligible)) continue;
    const Reading& means = line.magnetization;
    const double distance = means.abs_m - block.peak_abs_m;
    BlockMoments::Magnetic magnetic{distance, distance * distance + means.variance()};
    std::ranges::copy(means.moments, magnetic.begin() + 2);
    const double x = (line.energy - block.centre) / block.reach;
    double term = std::exp(line.ln_omega - block.ln_peak);
    for (std::size_t k = 0; k < BlockMoments::orders && std::abs(term) > negligible; ++k) {
      sums.plain[k] += term;
      for (std::size_t j = 0; j < magnetic.size(); ++j) sums.magnetic[k][j] += term * magnetic[j];
      term *= x;
    }
  }
  return sums;
}

}  // namespace

Blocks::Blocks(std::span<const Line> lines) {
  if (lines.size() > 1) blocks_.push_back({1, lines.size()});
  for (std::size_t i = 0; i < blocks_.size(); ++i) {
    const std::size_t first = blocks_[i].first;
    const std::size_t end = blocks_[i].end;
    if (end - first <= most_undivided) continue;
    blocks_[i].halves = blocks_.size();
    blocks_.push_back({first, (first + end) / 2});
    blocks_.push_back({(first + end) / 2, end});
  }
  for (auto block = blocks_.rbegin(); block != blocks_.rend(); ++block) {
    if (block->halves == 0) {
      weigh_lines(*block, lines.subspan(block->first, block->end - block->first));
    } else {
      weigh_halves(*block, blocks_[block->halves], blocks_[block->halves + 1]);
    }
    block->reach = std::max(block->centre - lines[block->first].energy,
                            lines[block->end - 1].energy - block->centre);
  }
  moments_.resize(blocks_.size());
}

const BlockMoments& Blocks::moments(std::size_t index, std::span<const Line> lines) const {
  std::unique_ptr<BlockMoments>& kept = moments_[index];
  if (!kept) kept = std::make_unique<BlockMoments>(moments_of(blocks_[index], lines));
  return *kept;
}

}  // namespace qdos::thermo
