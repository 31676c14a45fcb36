// Small random edge lists of the kinds whose lowest levels do not fit the bins.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "support/models.hpp"
#include "task/random.hpp"

namespace qdos::testing {

enum class Couplings { gaussian, unequal, large_whole, decimal, disconnected, one_huge };

constexpr std::array all_couplings{Couplings::gaussian,     Couplings::unequal,
                                   Couplings::large_whole,  Couplings::decimal,
                                   Couplings::disconnected, Couplings::one_huge};

struct DrawnGraph {
  model::Spec spec;
  long double scale = 1;  ///< Every coupling, as it is meant, is a whole number over this.
  std::string label{};
};

inline double draw_coupling(Couplings kind, task::Random& random) {
  const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
  const double normal = radius * std::cos(2 * std::numbers::pi * random.uniform());
  switch (kind) {
    case Couplings::unequal:
      return std::copysign(std::pow(10.0, 10 * random.uniform() - 5), normal);
    case Couplings::large_whole:  // Nearly equal, so that the levels come in tight bunches.
      return std::copysign(1e9 + random.below(2000), normal);
    case Couplings::decimal:
      return std::copysign(1 + random.below(300), normal) / 100;
    default:
      return normal;
  }
}

/// From a sparse graph to a complete one; one in four is a ferromagnet.
inline DrawnGraph draw_graph(Couplings kind, int spins, std::uint64_t seed) {
  task::Random random(seed, {static_cast<std::uint64_t>(kind), static_cast<std::uint64_t>(spins)});
  const double density = std::pow(3.0 / spins, random.uniform());
  const bool ferromagnet = random.below(4) == 0;
  const int islands = kind == Couplings::disconnected ? 2 + random.below(2) : 1;
  std::vector<model::Bond> bonds;
  for (int i = 0; i < spins; ++i) {
    for (int j = i - islands; j >= 0; j -= islands) {
      if (j != i - islands && random.uniform() > density) continue;
      const double coupling = draw_coupling(kind, random);
      bonds.push_back({i, j, ferromagnet ? std::abs(coupling) : coupling});
    }
  }
  if (kind == Couplings::one_huge)
    bonds[random.below(static_cast<int>(bonds.size()))].coupling *= 1e4;
  return {edge_list(spins, bonds), kind == Couplings::decimal ? 100 : 0x1p80L,
          "kind " + std::to_string(static_cast<int>(kind)) + ", " + std::to_string(spins) +
              " spins, seed " + std::to_string(seed)};
}

}  // namespace qdos::testing
