// The task: more steps for every chain at one T'.
#pragma once

#include <memory>

#include "methods/metropolis/ladder.hpp"
#include "methods/metropolis/problem.hpp"
#include "task/job.hpp"
#include "task/random.hpp"

namespace qdos::methods::metropolis {

/// On a rung that has not mixed it is a trial: the old sums are dropped, and the rung gets a new
/// `disagreement`. On a new rung, half as many steps again are run first and not counted.
struct Batch {
  std::uint32_t ladder = 0;
  Rung rung;
  std::int64_t steps = 0;  ///< For each chain.

  std::int32_t chain = 0;  ///< The one under way.
  std::int64_t done = 0;   ///< By that chain.
  task::Random random{};
  std::array<double, replicas> first_half_energy{};
  std::array<Histogram, replicas> histograms{};

  static void fields(auto& archive, auto& self) {
    archive(self.ladder, self.rung, self.steps, self.chain, self.done, self.random,
            self.first_half_energy, self.histograms);
  }
};

/// Flips between two samples.
std::int64_t sampling_stride(int spins);

/// Roughly, in seconds.
double batch_cost(const model::Model& model, const Batch& batch);

/// The batch's steps must be a multiple of twice the stride. Its references must outlive the
/// worker.
std::unique_ptr<task::Worker> open_batch(const model::Model& model, const Problem& problem,
                                         std::uint64_t seed, Batch batch);

}  // namespace qdos::methods::metropolis
