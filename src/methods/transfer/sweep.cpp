#include "methods/transfer/sweep.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <span>

#include "methods/transfer/order.hpp"

namespace qdos::methods::transfer {
namespace {

std::size_t lowest_bits(int count) { return (std::size_t{1} << count) - 1; }

struct Group {
  std::size_t steps = 1;
  std::size_t held = 0;
};

/// The longest run of the next spins that can be summed out chunk by chunk, or else one step on the
/// whole array. `bits_after` has the bits of the index after each spin.
Group next_group(const Layout& layout, std::span<const int> spins, std::span<const int> bits_after,
                 const Chunking& chunking) {
  const std::vector<int>& by_bit = layout.by_bit();
  const auto bits = static_cast<int>(by_bit.size());
  Group group;
  std::size_t held = lowest_bits(bits) & ~lowest_bits(chunking.run);
  int most_bits = bits;
  for (std::size_t k = 0; bits >= chunking.from && k < spins.size(); ++k) {
    if (layout.reference() == spins[k]) break;
    held &= ~(std::size_t{1} << (std::ranges::find(by_bit, spins[k]) - by_bit.begin()));
    most_bits = std::max(most_bits, bits_after[k]);
    // The array shrinks from the top.
    const std::size_t staying = held & lowest_bits(bits_after[k]);
    if (k > 0 && most_bits - std::popcount(staying) <= chunking.chunk) group = {k + 1, staying};
    if (most_bits - std::popcount(held) > chunking.chunk) break;
  }
  return group;
}

}  // namespace

Sweep::Sweep(const Graph& graph, const std::vector<int>& order, bool inversion,
             std::optional<Chunking> chunking)
    : penalty_energy(2 * graph.divisor) {
  std::vector<int> bits_after;
  Layout trial(graph, inversion);
  for (const int spin : order) {
    most_penalty = std::max(most_penalty, trial.sum_out(spin).total);
    const int bits = bits_after.emplace_back(static_cast<int>(trial.by_bit().size()));
    width = std::max(width, bits + (trial.reference() ? 1 : 0));
    size = std::max(size, std::size_t{1} << bits);
  }

  Layout layout(graph, inversion);
  for (std::size_t next = 0; next < order.size();) {
    const Group group = chunking ? next_group(layout, std::span(order).subspan(next),
                                              std::span(bits_after).subspan(next), *chunking)
                                 : Group{};
    if (stages.empty() || (group.held | stages.back().held) != 0 ||
        stages.back().entries >= entries_per_piece) {
      stages.push_back({.held = group.held,
                        .size_before = std::size_t{1} << layout.by_bit().size(),
                        .entries_before = entries});
    }
    Stage& stage = stages.back();
    layout.hold(group.held);
    for (const std::size_t end = next + group.steps; next < end; ++next) {
      const Step& step = stage.steps.emplace_back(layout.sum_out(order[next]));
      stage.entries += step.size_after();
      if (group.held != 0) chunk_size = std::max({chunk_size, step.size, step.size_after()});
      boost::hash_combine(key, std::pair(step.spin, group.held));
    }
    layout.release();
    stage.size_after = std::size_t{1} << layout.by_bit().size();
    entries = stage.entries_before + stage.entries * stage.chunks();
  }
}

std::vector<const Step*> Sweep::steps() const {
  std::vector<const Step*> all;
  for (const Stage& stage : stages) {
    for (const Step& step : stage.steps) all.push_back(&step);
  }
  return all;
}

double Sweep::fraction(const Position& position) const {
  const Stage& stage = stages.at(position.stage);
  return static_cast<double>(stage.entries_before + position.chunk * stage.entries) /
         static_cast<double>(entries);
}

std::optional<Sweep> narrow_sweep(const model::Model& model, std::size_t most_size,
                                  std::size_t most_entries) {
  if (model.dense()) return std::nullopt;
  const Graph graph(model, false);
  const bool inversion = !graph.has_field();
  const auto order = find_order(graph, std::countr_zero(most_size) + (inversion ? 1 : 0), 1);
  if (!order) return std::nullopt;
  Sweep sweep(graph, *order, inversion);
  if (sweep.entries > most_entries) return std::nullopt;
  return sweep;
}

}  // namespace qdos::methods::transfer
