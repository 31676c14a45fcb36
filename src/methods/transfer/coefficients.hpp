// From the sums at the points of the grid to those over the states of each energy, modulo a prime.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "methods/transfer/recipe.hpp"

namespace qdos::methods::transfer {

/// Over the states of one energy. Those that the grid does not keep are 0.
struct LineResidues {
  std::uint32_t count = 0;
  std::uint32_t abs_m = 0;
  std::array<std::uint32_t, levels::moment_count> moments{};
};

/// All that a state could have, in rising order.
std::vector<model::Energy> possible_energies(const Recipe& recipe);

/// For each of the possible energies, from the sums of all passes of one prime.
std::vector<LineResidues> line_residues(const Recipe& recipe,
                                        std::span<const model::Energy> energies,
                                        std::uint64_t prime, std::span<const Lanes> sums);

}  // namespace qdos::methods::transfer
