#include "methods/transfer/sweep.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <cstdlib>
#include <utility>

namespace qdos::methods::transfer {
namespace {

using model::Energy;

// The penalties of a block of 2^8 rows fit the first cache with room to spare.
constexpr std::size_t block_bits = 8;
constexpr std::size_t entries_per_piece = 1 << 20;

/// Follows the open spins from step to step.
class Layout {
 public:
  Layout(const Graph& graph, bool inversion)
      : graph_(graph), inversion_(inversion), summed_(graph.spins()) {}

  Step sum_out(int spin) {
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

 private:
  [[nodiscard]] std::size_t size() const { return std::size_t{1} << by_bit_.size(); }

  /// Gives a bit to each neighbour that opens but for the last, which it returns.
  std::optional<int> open_neighbours(int spin) {
    std::optional<int> last;
    for (const auto [other, coupling] : graph_.neighbours[spin]) {
      if (summed_[other] || reference_ == other || std::ranges::count(by_bit_, other) > 0) continue;
      if (last) by_bit_.push_back(*last);
      last = other;
    }
    return last;
  }

  /// Takes the step's spin out and puts its heir in. Returns the spin of each bit of a row.
  std::vector<int> vacate(Step& step, std::optional<int> heir) {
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
  void set_penalties(Step& step, const std::vector<int>& by_row_bit,
                     std::optional<int> heir) const {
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
    for (std::size_t bit = 0; bit < slopes.size(); ++bit) {
      if (bit >= block_bits) step.block_slopes.push_back(slopes[bit]);
      for (std::size_t row = 0; bit < block_bits && row < std::size_t{1} << bit; ++row) {
        step.within_block.push_back(step.within_block[row] + slopes[bit]);
      }
    }
  }

  const Graph& graph_;
  bool inversion_;
  std::vector<bool> summed_;
  std::vector<int> by_bit_;
  std::optional<int> reference_;
};

}  // namespace

Energy Step::block_penalty(std::size_t block) const {
  Energy sum = 0;
  for (std::size_t bit = 0; bit < block_slopes.size(); ++bit) {
    sum += static_cast<Energy>(block >> bit & 1U) * block_slopes[bit];
  }
  return sum;
}

Sweep::Sweep(const Graph& graph, const std::vector<int>& order, bool inversion)
    : order_key(boost::hash_range(order.begin(), order.end())) {
  Layout layout(graph, inversion);
  for (const int spin : order) {
    const Step& step = steps.emplace_back(layout.sum_out(spin));
    width = std::max(width, static_cast<int>(step.by_bit.size()) + (step.reference ? 1 : 0));
    size = std::max(size, step.size_after());
    most_penalty = std::max(most_penalty, step.total);
    entries += step.size_after();
  }
}

std::size_t Sweep::piece_end(std::size_t first) const {
  for (std::size_t made = 0; first < steps.size() && made < entries_per_piece; ++first) {
    made += steps[first].size_after();
  }
  return first;
}

double Sweep::fraction(std::size_t step) const {
  std::size_t made = 0;
  for (std::size_t k = 0; k < step; ++k) made += steps[k].size_after();
  return static_cast<double>(made) / static_cast<double>(entries);
}

}  // namespace qdos::methods::transfer
