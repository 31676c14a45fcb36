// One task of an enumeration's first round: every `stride`-th high part of every sector.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "methods/enumerate/exact_sums.hpp"
#include "methods/enumerate/state_space.hpp"
#include "task/job.hpp"

namespace qdos::methods::enumerate {

/// The rounds of an enumeration, in order. Every task starts with the one that it belongs to.
enum class Stage : std::uint8_t {
  counting,    ///< All states, in cells.
  searching,   ///< For a lowest state.
  resolving,   ///< The cold zone, in pieces.
  sharpening,  ///< Its lowest pieces, energy by energy.
  finished,
  joining,  ///< In place of `counting`: all states, by energy and M.
};

struct Slice {
  Stage stage = Stage::counting;
  std::uint64_t stride = 1;
  std::uint64_t next = 0;         ///< A position among the high parts of all sectors, end to end.
  std::vector<ExactSums> sums{};  ///< By cell, up to the last one that is not empty.

  static void fields(auto& archive, auto& self) {
    archive(self.stage, self.stride, self.next, self.sums);
  }
};

std::unique_ptr<task::Worker> open_slice(const model::Model& model, const StateSpace& space,
                                         Slice slice);

}  // namespace qdos::methods::enumerate
