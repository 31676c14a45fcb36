// Swendsen and Wang's sweep on a lattice in which every pair of spins is coupled.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "methods/how/walkers/displacements.hpp"
#include "methods/how/walkers/partition.hpp"

namespace qdos::methods::how {

/// Bonds between successive sites are drawn one by one, and join them into runs. All others are
/// Poisson events, as in Fukui and Todo's method, so that a sweep costs O(N) at any range.
class ClusterSweep {
 public:
  ClusterSweep(const model::Model& model, const Displacements& displacements);

  /// A successor of the spins, in balance with the Boltzmann weights at `beta`. It is valid until
  /// the next call.
  std::span<const std::int32_t> operator()(std::span<const std::int32_t> spins, double beta,
                                           task::Random& random);

 private:
  /// A bond joins spins that are equal or, if `opposed` is 1, different. Returns the number of
  /// runs.
  int draw_runs(std::span<const std::int32_t> spins, double chance, unsigned opposed,
                task::Random& random);
  void join_runs(int runs, double chance, double mean_events, unsigned opposed,
                 task::Random& random);
  void turn_clusters(std::span<const std::int32_t> spins, double beta, task::Random& random);

  const model::Model& model_;
  const Displacements& displacements_;
  std::vector<std::uint32_t> keys_;  // By site, twice its run, plus 1 if its spin is down.
  Partition partition_;              // Of the runs.
  std::vector<std::int32_t> turns_;  // By run, -1 if it flips and else 0.
  std::vector<std::int32_t> successor_;
};

}  // namespace qdos::methods::how
