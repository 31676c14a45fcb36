// The steps for all spins, grouped so that a large array passes through the cache seldom.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "methods/transfer/step.hpp"

namespace qdos::methods::transfer {

/// In bits of the index.
struct Chunking {
  int from = 0;   ///< Smaller arrays are worked on whole.
  int chunk = 0;  ///< The most that a chunk may grow to.
  int run = 0;    ///< The lowest bits, which are never held, so that memory is read in long runs.
};

/// Steps that are taken together: on the whole array, or on one chunk after the other.
struct Stage {
  std::vector<Step> steps{};
  std::size_t held = 0;  ///< The bits that tell the chunks apart.
  std::size_t size_before = 0;
  std::size_t size_after = 0;
  std::size_t entries_before = 0;  ///< Made by the earlier stages.
  std::size_t entries = 0;         ///< Made in each chunk.

  [[nodiscard]] std::size_t chunks() const { return std::size_t{1} << std::popcount(held); }
};

/// How far a sweep has come.
struct Position {
  std::uint64_t key = 0;  ///< The sweep's. One that finds another key starts again.
  std::uint64_t stage = 0;
  std::uint64_t chunk = 0;

  [[nodiscard]] bool begun() const { return stage > 0 || chunk > 0; }
  static void fields(auto& archive, auto& self) { archive(self.key, self.stage, self.chunk); }
};

/// So many entries are a few milliseconds of work.
constexpr std::size_t entries_per_piece = 1 << 20;

struct Sweep {
  std::vector<Stage> stages;
  int width = 1;                   ///< The most spins that are open at once.
  std::size_t size = 1;            ///< Of the array.
  std::size_t chunk_size = 0;      ///< Of the largest chunk, if there are any.
  std::size_t entries = 0;         ///< Made by all steps together.
  model::Energy most_penalty = 0;  ///< Of one step.
  model::Energy penalty_energy;    ///< That of a penalty of 1, in the model's units.
  std::size_t key = 0;             ///< Tells the order and the layout of the array.

  Sweep(const Graph& graph, const std::vector<int>& order, bool inversion,
        std::optional<Chunking> chunking = {});

  /// Those of all stages, in order.
  [[nodiscard]] std::vector<const Step*> steps() const;
  /// The share of the work that is done, at a position before the end.
  [[nodiscard]] double fraction(const Position& position) const;
};

/// One without chunks, for any couplings and fields. None unless the model has one with at most so
/// many entries in its array, and in all its steps.
std::optional<Sweep> narrow_sweep(const model::Model& model, std::size_t most_size,
                                  std::size_t most_entries);

}  // namespace qdos::methods::transfer
