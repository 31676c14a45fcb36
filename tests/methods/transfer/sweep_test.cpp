#include <gtest/gtest.h>

#include "graphs.hpp"
#include "methods/transfer/order.hpp"
#include "methods/transfer/passes.hpp"

namespace qdos::methods::transfer {
namespace {

/// The sums of the last pass, which goes through its saved form at every chance.
task::Bytes last_sums(const Recipe& recipe) {
  Workspace spare;
  const std::size_t end = recipe.grid.passes();
  auto worker = open_passes(recipe, {.kept = recipe.grid.kept, .next = end - 1, .end = end}, spare);
  while (worker->advance())
    worker = open_passes(recipe, task::unpack<Passes>(worker->save()), spare);
  return task::pack(task::unpack<Passes>(worker->save()).sums);
}

/// Returns the number of stages that have chunks.
auto expect_the_same_sums(const model::Spec& spec, Magnetization kept, const Chunking& chunking) {
  const Graph graph(model::Model(spec), false);
  const std::vector<int> order = find_order(graph, 28, 0).value();
  const Grid grid = Grid::of(graph, kept).value();
  const bool inversion = kept != Magnetization::full && !graph.has_field();
  const Recipe whole{graph, grid, Sweep(graph, order, inversion)};
  const Recipe chunked{graph, grid, Sweep(graph, order, inversion, chunking)};
  EXPECT_EQ(last_sums(chunked), last_sums(whole));
  EXPECT_EQ(chunked.sweep.entries, whole.sweep.entries);
  EXPECT_LE(chunked.sweep.chunk_size, std::size_t{1} << chunking.chunk);
  return std::ranges::count_if(chunked.sweep.stages,
                               [](const Stage& stage) { return stage.held != 0; });
}

TEST(TransferSweep, GivesTheSameSumsInChunksOfAnySize) {
  std::ptrdiff_t stages = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const model::Spec spec =
        testing::in_field(testing::random_graph(30, 10 + seed, false, seed), seed % 4 == 0 ? 1 : 0);
    stages += expect_the_same_sums(spec, static_cast<Magnetization>(1 + seed % 3),
                                   {1 + seed % 7, 2 + seed % 9, seed % 5 % 3});
  }
  EXPECT_GT(stages, 100);
}

TEST(TransferSweep, GoesOnFromBetweenTwoChunks) {
  EXPECT_GT(expect_the_same_sums(testing::short_range(2, 10), Magnetization::moments,
                                 chunking_for(series_terms)),
            2);
}

}  // namespace
}  // namespace qdos::methods::transfer
