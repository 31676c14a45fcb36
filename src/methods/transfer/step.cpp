#include "methods/transfer/step.hpp"

#include <bit>
#include <cstdlib>
#include <utility>

namespace qdos::methods::transfer {
namespace {

using model::Energy;

// The penalties of a block of 2^8 rows fit the first cache with room to spare.
constexpr std::size_t block_bits = 8;

}  // namespace

Energy Step::block_penalty(std::size_t block) const {
  Energy sum = 0;
  for (std::size_t bit = 0; bit < block_slopes.size(); ++bit) {
    sum += static_cast<Energy>(block >> bit & 1U) * block_slopes[bit];
  }
  return sum;
}

Step Layout::sum_out(int spin) {
  if (inversion_ && !reference_) reference_ = spin;
  Step step{.spin = spin, .size_before = size()};
  const std::optional<int> heir = open_neighbours(spin);
  step.size = size();
  step.has_heir = heir.has_value();
  set_penalties(step, vacate(step, heir), heir);
  step.by_bit = by_bit_;
  step.reference = reference_;
  summed_[spin] = true;
  return step;
}

void Layout::hold(std::size_t mask) {
  held_mask_ = mask;
  for (const int spin : std::exchange(by_bit_, {})) {
    (mask % 2 == 1 ? held_ : by_bit_).push_back(spin);
    mask /= 2;
  }
}

void Layout::release() {
  for (const int spin : std::exchange(held_, {})) {
    by_bit_.insert(by_bit_.begin() + std::countr_zero(held_mask_), spin);
    held_mask_ &= held_mask_ - 1;
  }
}

/// Gives a bit to each neighbour that opens but for the last, which it returns.
std::optional<int> Layout::open_neighbours(int spin) {
  std::optional<int> last;
  for (const auto [other, coupling] : graph_.neighbours[spin]) {
    const bool has_bit = std::ranges::count(by_bit_, other) + std::ranges::count(held_, other) > 0;
    if (summed_[other] || reference_ == other || has_bit) continue;
    if (last) by_bit_.push_back(*last);
    last = other;
  }
  return last;
}

/// Takes the step's spin out and puts its heir in. Returns the spin of each bit of a row.
std::vector<int> Layout::vacate(Step& step, std::optional<int> heir) {
  Route& route = step.route;
  route.top_bit = step.size / 2;
  std::vector<int> by_row_bit = by_bit_;
  const auto bit = std::ranges::find(by_bit_, step.spin) - by_bit_.begin();
  step.inverts = reference_ == step.spin;
  if (step.inverts) {
    route.to_down = route.to_second = step.size - 1;
    reference_ = heir || by_bit_.empty() ? heir : by_bit_.back();
    if (!by_row_bit.empty()) by_row_bit.pop_back();
  } else if (bit < std::ssize(by_bit_)) {
    route.own_bit = route.to_down = route.to_second = std::size_t{1} << bit;
    by_row_bit[bit] = by_row_bit.back();
    by_row_bit.pop_back();
    if (heir) by_bit_[bit] = *heir;
  } else if (heir) {
    route.to_second = step.size;
    by_bit_.push_back(*heir);
  }
  if (!heir) by_bit_ = std::vector(by_row_bit);
  step.rows = std::size_t{1} << by_row_bit.size();
  return by_row_bit;
}

/// A neighbour that has no bit in a row is up, like the spin that a field couples to.
void Layout::set_penalties(Step& step, std::vector<int> by_row_bit, std::optional<int> heir) const {
  const std::size_t inner_bits = std::min(block_bits, by_row_bit.size());
  by_row_bit.insert(by_row_bit.end(), held_.begin(), held_.end());
  const Energy field = graph_.fields[step.spin];
  Energy all_up = std::max<Energy>(-field, 0);
  step.total = std::abs(field);
  std::vector<Energy> slopes(by_row_bit.size());
  for (const auto [other, coupling] : graph_.neighbours[step.spin]) {
    if (summed_[other]) continue;
    all_up += std::max<Energy>(-coupling, 0);
    step.total += std::abs(coupling);
    if (heir == other) step.turn = coupling;
    const auto bit = std::ranges::find(by_row_bit, other) - by_row_bit.begin();
    if (bit < std::ssize(slopes)) slopes[bit] = coupling;
  }
  step.within_block = {all_up};
  for (std::size_t bit = 0; bit < inner_bits; ++bit) {
    for (std::size_t row = 0; row < std::size_t{1} << bit; ++row) {
      step.within_block.push_back(step.within_block[row] + slopes[bit]);
    }
  }
  step.block_slopes.assign(slopes.data() + inner_bits, slopes.data() + slopes.size());
}

}  // namespace qdos::methods::transfer
