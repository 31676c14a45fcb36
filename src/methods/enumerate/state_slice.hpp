// The tasks that count states one by one, or pairs of them.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/observables/observable.hpp"
#include "methods/observables/piece_sums.hpp"
#include "task/archive.hpp"
#include "task/job.hpp"

namespace qdos::methods::enumerate {

/// The states that have one energy and one M.
struct Alike {
  model::Energy energy = 0;
  double magnetization = 0;
  std::uint64_t count = 0;

  static void fields(auto& archive, auto& self) {
    archive(self.energy, self.magnetization, self.count);
  }
};

/// Of states: for some of the states of the first sites, all those of the others. Of pairs: some
/// states, each with all that lie no higher.
struct StateSlice {
  bool of_pairs = false;
  bool keeps_joint = false;
  std::uint64_t stride = 1;
  std::uint64_t next = 0;
  model::Energy ground = 0;  ///< No state lies lower. Heights count from here, or from twice this.
  bool by_energy =
      false;  ///< So far there are so few energies that each is a piece, and its number.
  /// Those that have states, rising. Unless by energy they are cells, cut further toward the ground
  /// so that none is wider than 1/32 of its height. The readings are M and then the observables, or
  /// else the overlap.
  std::vector<PieceSums> pieces{};
  model::PackedSpins lowest_state{};
  std::vector<Alike> joint{};

  static void fields(auto& archive, auto& self) {
    archive(self.of_pairs, self.keeps_joint, self.stride, self.next, self.ground, self.by_energy,
            self.pieces, self.lowest_state, self.joint);
  }
};

/// Of a slice that goes by energy.
constexpr std::size_t most_energies = 1 << 14;

/// Makes it go by cells, if it does not yet.
void coarsen(const model::Model& model, StateSlice& slice);

/// Q^sites
std::uint64_t state_count(const model::Model& model, int sites);
std::uint64_t prefix_count(const model::Model& model);
std::size_t piece_count(const model::Model& model);

/// The other arguments must outlive the worker.
std::unique_ptr<task::Worker> open_state_slice(const model::Model& model,
                                               const Observables& observables, StateSlice slice);

}  // namespace qdos::methods::enumerate
