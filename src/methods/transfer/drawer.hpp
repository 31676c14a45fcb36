// Independent states from the exact Boltzmann distribution of a narrow graph. The spins are summed
// out in turn, and then drawn in the opposite order, each given those that were open at the time
// (Hamze and de Freitas, arXiv:1207.4149).
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "methods/transfer/sweep.hpp"
#include "model/lane_kernels.hpp"
#include "task/random.hpp"

namespace qdos::methods::transfer {

class Drawer {
 public:
  /// Of a sweep that is worth drawing from. Its chances then take 64 MiB.
  static constexpr std::size_t most_entries = std::size_t{1} << 24;

  /// The sweep has no chunks, and must outlive it.
  explicit Drawer(const Sweep& sweep) : sweep_(sweep), steps_(sweep.steps()) {}

  /// Fills each lane of `sites[places[spin]]` with a state of its own. A new β, in the model's
  /// units, takes a whole sweep.
  void draw(double beta, std::span<const int> places, std::span<model::LaneSite> sites,
            task::Random& random);

 private:
  void sum_out(double beta);

  const Sweep& sweep_;
  std::vector<const Step*> steps_;
  std::optional<double> beta_;
  /// For each entry of each step, 2^31 times the chance that the spin opposes the reference, or is
  /// down if there is none.
  std::vector<std::uint32_t> chances_;
};

}  // namespace qdos::methods::transfer
