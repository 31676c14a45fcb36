// The task that counts states of species: for some of the states of the first sites, all those of
// the others.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "qdos/levels/moments.hpp"
#include "qdos/model/model.hpp"
#include "qdos/task/archive.hpp"
#include "qdos/task/job.hpp"

namespace qdos::methods::enumerate {

/// Over the states of one piece of the spectrum. Pieces are cells, cut further toward the ground
/// state so that none is wider than 1/32 of its height above that.
struct SpeciesSums {
  int piece = 0;
  std::uint64_t count = 0;
  model::Energy least = std::numeric_limits<model::Energy>::max();
  model::Energy greatest = std::numeric_limits<model::Energy>::min();
  double height = 0;  ///< Of the energy, above SpeciesSlice::ground.
  double abs_m = 0;
  levels::Moments moments{};

  void add(const SpeciesSums& other);
  static void fields(auto& archive, auto& self) {
    archive(self.piece, self.count, self.least, self.greatest, self.height, self.abs_m,
            self.moments);
  }
};

struct SpeciesSlice {
  std::uint64_t stride = 1;
  std::uint64_t next = 0;             ///< Of the prefixes.
  model::Energy ground = 0;           ///< No state lies lower.
  std::vector<SpeciesSums> pieces{};  ///< Those that have states, rising.
  model::PackedSpins lowest_state{};

  /// Takes in the states of another.
  void add(const SpeciesSlice& other);
  static void fields(auto& archive, auto& self) {
    archive(self.stride, self.next, self.ground, self.pieces, self.lowest_state);
  }
};

std::uint64_t prefix_count(const model::Model& model);
std::size_t piece_count(const model::Model& model);

/// The model must outlive the worker.
std::unique_ptr<task::Worker> open_species_slice(const model::Model& model, SpeciesSlice slice);

}  // namespace qdos::methods::enumerate
